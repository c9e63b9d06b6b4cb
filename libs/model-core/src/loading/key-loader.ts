import type { Route } from '@tenon/db-adapter';
import type { CompiledSql, Expression, Parameter, Select } from '@tenon/dialect';
import { hasCode } from '@tenon/errors';
import type { Mapping } from '@tenon/model-mapping';
import { equalSlots } from '../conditions/keys';
import { inList } from '../conditions/lists';
import { type Source, type StatementCaller, StatementContext } from '../conditions/source';
import type { ModelServices, ModelSession } from '../session/model-session';
import { endOfTick } from './end-of-tick';

type Row = unknown[];

interface Batch {
  readonly mapping: Mapping;
  readonly wrote: boolean;
  readonly keys: Set<Parameter>;
  readonly rows: Promise<Map<unknown, Row>>;
}

/** One tenant's reads in progress, and the batches that are still collecting keys. */
interface TenantReads {
  reads: number;
  gathering: Batch[];
}

const loaders = new WeakMap<ModelServices, KeyLoader>();

/** One for each ORM, since it merges the reads of different scopes. */
export function keyLoaderOf(services: ModelServices): KeyLoader {
  let loader = loaders.get(services);
  if (!loader) loaders.set(services, (loader = new KeyLoader()));
  return loader;
}

/** Reads rows by key. The first read is sent at once. Reads that start while it is running share one statement. */
class KeyLoader {
  readonly #byRoute = new Map<Route, TenantReads>();

  /** The caller may keep and change the returned row. */
  async load(session: ModelSession, mapping: Mapping, key: readonly Parameter[]): Promise<Row | undefined> {
    const { route } = session.scope;
    let tenantReads = this.#byRoute.get(route);
    if (!tenantReads) this.#byRoute.set(route, (tenantReads = { reads: 0, gathering: [] }));
    try {
      if (tenantReads.reads++ > 0 && canShare(session, mapping)) {
        try {
          return (await join(tenantReads, session, mapping, key[0]!)).get(key[0])?.slice();
        } catch (error) {
          // The failure may be due to another caller's key or listener, so try again alone.
          if (hasCode(error, 'CONNECTION_FAILED', 'POOL_TIMEOUT')) throw error;
        }
      }
      return (await session.send(planFor(session, mapping), key)).rows[0];
    } finally {
      if (--tenantReads.reads === 0) this.#byRoute.delete(route);
    }
  }
}

/** Only integers and UUIDs are sure to come back as they were asked for, and so to reach the right caller. */
function canShare({ services, scope }: Pick<ModelSession, 'services' | 'scope'>, { key, dialect }: Mapping): boolean {
  const exact = key[0]!.type.hasOneSpelling(dialect);
  return key.length === 1 && exact && services.transactions.frameFor(scope.route) === undefined;
}

function join(tenantReads: TenantReads, session: ModelSession, mapping: Mapping, key: Parameter): Batch['rows'] {
  const { wrote } = session.scope;
  let batch = tenantReads.gathering.find((other) => other.mapping === mapping && other.wrote === wrote);
  if (!batch) {
    const keys = new Set<Parameter>();
    const rows = endOfTick().then(() => {
      tenantReads.gathering = tenantReads.gathering.filter((other) => other.keys !== keys);
      return readMany(session, mapping, [...keys]);
    });
    tenantReads.gathering.push((batch = { mapping, wrote, keys, rows }));
  }
  batch.keys.add(key);
  return batch.rows;
}

async function readMany(session: ModelSession, mapping: Mapping, keys: Parameter[]): Batch['rows'] {
  const field = mapping.key[0]!;
  const source = new StatementContext(session).root(mapping);
  const { rows } = await session.send(mapping.dialect.compile(selectWhole(source, [inList(source, field, keys)])));
  return new Map(rows.map((row) => [field.encode(field.codec.decode(row[field.index])), row]));
}

function planFor(caller: StatementCaller, mapping: Mapping): CompiledSql {
  return mapping.plan('get', () => {
    const source = new StatementContext(caller).root(mapping);
    return selectWhole(source, equalSlots(source, mapping.key));
  });
}

export function selectWhole(source: Source, conditions: readonly Expression[], withDeleted = false): Select {
  const columns = source.mapping.fields.map((field) => ({ value: source.column(field) }));
  return { kind: 'select', columns, from: source.table, where: source.where(conditions, withDeleted) };
}
