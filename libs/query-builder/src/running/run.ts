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
  type SessionSource,
  type Shape,
  shapeOf,
} from '@tenon/model-core';
import type { Mappings } from '@tenon/model-mapping';
import { Names, type Output } from '../resolving/names';
import { checkKeysDiffer } from '../resolving/outputs';
import { resolveQuery } from '../resolving/queries';
import { Resolution, type TextContext } from '../resolving/resolution';
import type { ModelQuery, ModelStatement } from '../tree/tree';
import { plainRows } from './rows';
import { routeStatement, type StatementRoute } from './statement-route';
import { runWrite } from './writes';

export interface SqlText {
  sql: string;
  params: Parameter[];
}

/** A query, compiled for the scope that will run it. */
class CompiledQuery {
  readonly plan: CompiledSql;
  readonly sendOptions: SendOptions;
  readonly view: ReadView;
  readonly #outputs: readonly Output[];
  /** Present when each row is one record. */
  readonly #shape: Shape | undefined;

  constructor(
    session: ModelSession,
    resolution: Resolution,
    query: ModelQuery,
    private readonly options: ReadOptions,
  ) {
    const { dialect } = resolution;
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
  models: SessionSource,
  statement: ModelStatement,
  options: ReadOptions,
  text: TextContext = {},
): Promise<object[] | BulkResult> {
  const route = routeStatement(models, statement);
  const { session } = route;
  return withResolution<object[] | BulkResult>(route, text, async (resolution) => {
    if (statement.kind !== 'select' && statement.kind !== 'union') {
      const [option] = Object.entries(options).find(([, value]) => value !== undefined) ?? [];
      if (option) throw invalidQuery(`The option ${option} is for a SELECT.`);
      return runWrite(session, resolution, statement);
    }
    const compiled = new CompiledQuery(session, resolution, statement, options);
    const hydrator = new Hydrator(session, options, true, compiled.view);
    const reply = await session.send(compiled.plan, undefined, compiled.sendOptions);
    return compiled.results(reply, hydrator);
  });
}

/** The stream belongs to the scope of this call, wherever it is read later. */
export function streamQuery(
  models: SessionSource,
  query: ModelQuery,
  options: ReadOptions,
): AsyncGenerator<object, void> {
  return streamResults(routeStatement(models, query), query, options);
}

async function* streamResults(
  route: StatementRoute,
  query: ModelQuery,
  options: ReadOptions,
): AsyncGenerator<object, void> {
  const { session } = route;
  // The first batch is read here, so that it is read again if the schema has changed.
  const { compiled, batches, first } = await withResolution(route, {}, async (resolution) => {
    const compiled = new CompiledQuery(session, resolution, query, options);
    const statement = session.statement(compiled.plan, undefined, compiled.sendOptions);
    const batches = session.services.transactions.stream(session.scope, statement)[Symbol.asyncIterator]();
    return { compiled, batches, first: await batches.next() };
  });
  try {
    for (let batch = first; !batch.done; batch = await batches.next())
      yield* await compiled.results(batch.value, new Hydrator(session, options, false, compiled.view));
  } finally {
    await batches.return?.();
  }
}

export function sqlOf(models: SessionSource, query: ModelQuery): Promise<SqlText> {
  const route = routeStatement(models, query);
  const { session } = route;
  return withResolution(route, {}, async (resolution) => {
    const { sql, params } = session.statement(new CompiledQuery(session, resolution, query, {}).plan, undefined, {});
    return { sql, params: [...params] };
  });
}

/** Runs `work` after connecting, and after reading the schema if any of the statement's models needs it. */
async function withResolution<T>(
  { session, definitions }: StatementRoute,
  text: TextContext,
  work: (resolution: Resolution) => Promise<T>,
): Promise<T> {
  const resolve = (mappings: Mappings): Promise<T> =>
    work(new Resolution(session, mappings, () => session.services.knownModels(), text));
  const definition = definitions.find((each) => session.services.mappingRegistry.needsSchema(each)) ?? definitions[0];
  if (definition) return session.use(definition, ({ mappings }) => resolve(mappings));
  const { route } = session.scope;
  await route.server.handshake(route);
  return resolve(session.mappings);
}
