import type { Batch } from '@tenon/db-adapter';
import type { CompiledSql, Parameter } from '@tenon/dialect';
import { checkLimit, invalidQuery } from '@tenon/errors';
import {
  type BulkResult,
  Hydrator,
  loadIncludes,
  type ModelSession,
  type ReadOptions,
  ReadView,
  type SendOptions,
  type Shape,
  shapeOf,
} from '@tenon/model-core';
import { type Definition, definitionOf } from '@tenon/model-mapping';
import { Names, type Output } from '../resolving/names';
import { checkKeysDiffer } from '../resolving/outputs';
import { resolveQuery } from '../resolving/queries';
import { Resolution, type Setting } from '../resolving/resolution';
import { runWrite } from '../resolving/writes';
import type { ModelQuery, ModelStatement, Origin } from '../tree/tree';
import { plainRows } from './rows';

export interface SqlText {
  sql: string;
  params: Parameter[];
}

/** A query, compiled for the scope that will run it. */
class Reading {
  readonly plan: CompiledSql;
  readonly sendOptions: SendOptions;
  readonly view: ReadView;
  readonly #outputs: readonly Output[];
  /** Present when each row is one record. */
  readonly #shape: Shape | undefined;

  constructor(
    resolution: Resolution,
    query: ModelQuery,
    private readonly options: ReadOptions,
  ) {
    const { session, dialect } = resolution;
    const { node, outputs } = resolveQuery(new Names(resolution), query);
    checkKeysDiffer(resolution, outputs, true);
    const { record } = outputs[0]!;
    this.#outputs = outputs;
    this.#shape = record && record.key === undefined ? shapeOf(session, record.mapping, options) : undefined;
    if (options.include !== undefined && !this.#shape)
      throw invalidQuery('include is for a query that gives records, and this one gives plain rows.');
    this.plan = dialect.compile(node);
    checkLimit(
      'The number of parameters',
      this.plan.bind().length,
      dialect.capabilities.maxParameters,
      'Send fewer at a time.',
    );
    const { primary, timeout, signal } = options;
    this.sendOptions = {
      writes: resolution.locks,
      describe: outputs.some(({ type }) => !type),
      primary,
      timeout,
      signal,
    };
    this.view = new ReadView(session, options, resolution.locks);
  }

  async results(batch: Batch, hydrator: Hydrator): Promise<object[]> {
    const shape = this.#shape;
    const results = shape ? hydrator.hydrate(shape, batch.rows) : plainRows(hydrator, this.#outputs, batch);
    if (shape?.includes.length) {
      const owners = [...new Set(results)];
      await loadIncludes(
        hydrator,
        shape.includes.map((include) => ({ include, owners })),
        this.options,
      );
    }
    await hydrator.finish();
    return results;
  }
}

/** Runs a statement over models: records or rows for a query, and a count for a write. */
export function runStatement(
  session: ModelSession,
  statement: ModelStatement,
  options: ReadOptions,
  setting: Setting = {},
): Promise<object[] | BulkResult> {
  return resolving<object[] | BulkResult>(session, statement, setting, async (resolution) => {
    if (statement.kind !== 'select' && statement.kind !== 'union') {
      const [option] = Object.entries(options).find(([, value]) => value !== undefined) ?? [];
      if (option) throw invalidQuery(`The option ${option} is for a SELECT.`);
      return runWrite(resolution, statement);
    }
    const reading = new Reading(resolution, statement, options);
    const hydrator = new Hydrator(session, options, true, reading.view);
    const reply = await session.send(reading.plan, undefined, reading.sendOptions);
    return reading.results(reply, hydrator);
  });
}

export async function* streamQuery(
  session: ModelSession,
  query: ModelQuery,
  options: ReadOptions,
): AsyncGenerator<object, void> {
  // The first batch is read here, so that it is read again if the schema has changed.
  const { reading, batches, first } = await resolving(session, query, {}, async (resolution) => {
    const reading = new Reading(resolution, query, options);
    const statement = session.statement(reading.plan, undefined, reading.sendOptions);
    const batches = session.services.transactions.stream(session.scope, statement)[Symbol.asyncIterator]();
    return { reading, batches, first: await batches.next() };
  });
  try {
    for (let batch = first; !batch.done; batch = await batches.next())
      yield* await reading.results(batch.value, new Hydrator(session, options, false, reading.view));
  } finally {
    await batches.return?.();
  }
}

export function sqlOf(session: ModelSession, query: ModelQuery): Promise<SqlText> {
  return resolving(session, query, {}, async (resolution) => {
    const { sql, params } = session.statement(new Reading(resolution, query, {}).plan, undefined, {});
    return { sql, params: [...params] };
  });
}

/** Runs `work` once the mappings of all the statement's models can be had at once. */
async function resolving<T>(
  session: ModelSession,
  statement: ModelStatement,
  setting: Setting,
  work: (resolution: Resolution) => Promise<T>,
): Promise<T> {
  const definitions = modelsIn(session, statement);
  const lead = definitions.find((definition) => session.services.catalogue.needsSchema(definition)) ?? definitions[0];
  if (lead) return session.use(lead, ({ family }) => work(new Resolution(session, family, setting)));
  const { route } = session.scope;
  await route.server.meet(route);
  return work(new Resolution(session, session.mappings, setting));
}

/** The user's own data, in which no part of the tree can lie. */
const OPAQUE = new Set(['value', 'test']);

function modelsIn({ services }: ModelSession, statement: ModelStatement): Definition[] {
  const known = services.knownModels();
  const found = new Set<Definition>();
  const parts = new Set<object>([statement]);
  for (const part of parts) {
    const origin = part as Origin;
    const model =
      origin.kind === 'model'
        ? origin.model
        : origin.kind === 'named' && known.find(({ name }) => name === origin.name);
    if (model) found.add(definitionOf(model));
    for (const [key, inner] of Object.entries(part) as [string, unknown][])
      if (typeof inner === 'object' && inner !== null && !OPAQUE.has(key)) parts.add(inner);
  }
  return [...found];
}
