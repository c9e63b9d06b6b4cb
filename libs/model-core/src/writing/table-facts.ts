import type { Reference, SchemaSnapshot, Table, TriggerEffects, WriteEvent } from '@tenon/dialect';
import { type Mapping, matching } from '@tenon/model-mapping';
import type { ModelSession } from '../session/model-session';
import { type UnconfinedKey, unconfinedKeysOf } from './unconfined-keys';

type Effects = Omit<TriggerEffects, 'table' | 'event'>;

/** What the schema says about writing a model's table, beyond the columns that the model maps. */
export interface TableFacts {
  /** `undefined` for a view, and where the schema has not been read. Anything may then lie behind the model. */
  readonly table: Table | undefined;
  readonly triggers: Readonly<Record<WriteEvent, Effects>>;
  /** In shared tables, the foreign keys by which a row could refer to another tenant's. */
  readonly unconfinedKeys: readonly UnconfinedKey[];
  /** The foreign keys to this table whose actions can lead back to other rows of it. */
  readonly cascadingKeys: readonly Reference[];
}

const NO_EFFECTS: Effects = { skipsRows: false, setsKey: false, changesRows: false };

const UNKNOWN: TableFacts = {
  table: undefined,
  triggers: { insert: NO_EFFECTS, update: NO_EFFECTS, delete: NO_EFFECTS },
  unconfinedKeys: [],
  cascadingKeys: [],
};

const known = new WeakMap<SchemaSnapshot, WeakMap<Mapping, TableFacts>>();

/**
 * For a model that declares its own columns, the schema is used only if the scope already has it or `needsSchema` is
 * set. Shared tables always need it, for their foreign keys.
 */
export async function factsOf(
  session: ModelSession,
  mapping: Mapping,
  needsSchema = mapping.confined,
): Promise<TableFacts> {
  const snapshot =
    mapping.mappings.snapshot ??
    (needsSchema ? await session.services.schemas.of(session.scope.tenant) : session.mappings.snapshot);
  if (!snapshot) return UNKNOWN;
  let byMapping = known.get(snapshot);
  if (!byMapping) known.set(snapshot, (byMapping = new WeakMap()));
  let facts = byMapping.get(mapping);
  if (!facts) byMapping.set(mapping, (facts = readFacts(session, mapping, snapshot)));
  return facts;
}

function readFacts(
  { services }: Pick<ModelSession, 'services'>,
  mapping: Mapping,
  snapshot: SchemaSnapshot,
): TableFacts {
  const [relation] = matching([...snapshot.tables, ...snapshot.views], mapping.table.name);
  const table = snapshot.tables.find((each) => each === relation);
  const on = (event: WriteEvent): Effects =>
    snapshot.triggerEffects?.find((each) => each.table === relation?.name && each.event === event) ?? NO_EFFECTS;
  return {
    table,
    triggers: { insert: on('insert'), update: on('update'), delete: on('delete') },
    unconfinedKeys: unconfinedKeysOf(mapping, snapshot, services.knownModels()),
    cascadingKeys: table ? cascadingKeysOf(table, snapshot) : [],
  };
}

export const changesChildren = (action: Reference['onDelete']): boolean =>
  action !== 'NO ACTION' && action !== 'RESTRICT';

function cascadingKeysOf(table: Table, { tables, triggerEffects = [] }: SchemaSnapshot): Reference[] {
  const acts = ({ onDelete, onUpdate }: Reference): boolean => changesChildren(onDelete) || changesChildren(onUpdate);
  // The tables whose changes can reach this one: itself, those with far-reaching triggers, and their parents.
  const upstream = new Set([table.name, ...triggerEffects.flatMap((each) => (each.changesRows ? each.table : []))]);
  const keysOf = new Map(tables.map(({ name, references }) => [name, references.filter(acts)]));
  const keys: Reference[] = [];
  for (const name of upstream) {
    for (const key of keysOf.get(name) ?? []) {
      upstream.add(key.referencedTable);
      if (key.referencedTable === table.name) keys.push(key);
    }
  }
  return keys;
}
