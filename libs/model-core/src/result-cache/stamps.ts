import type { SchemaSnapshot, Table } from '@tenon/dialect';
import type { Mapping } from '@tenon/model-mapping';
import type { TablesRead } from '../conditions/tables-read';

/** Every result has it. It goes with a write that could have changed anything. */
export const WHOLE_SCHEMA = 'schema';
/** Goes with every write. It is for results that could have come from any table. */
const ANY_TABLE = 'any table';

// In shared tables a tenant's write spares the other tenants' results, but not those of a `global` model.
const anyRow = (table: string): string => `any row\0${table}`;
const everyRow = (table: string): string => `every row\0${table}`;
const rowsOf = (tenant: string, table: string): string => `rows of\0${table}\0${tenant}`;

/** A model that is not introspected may spell its table in another case. */
const fold = (table: string): string => table.toLowerCase();

export function stampsOfWrite({ table, confined }: Mapping, tenant: string | undefined): string[] {
  const name = fold(table.name);
  return [ANY_TABLE, anyRow(name), confined ? rowsOf(tenant!, name) : everyRow(name)];
}

export function stampsOfRead(reads: TablesRead, snapshot: SchemaSnapshot, tenant: string | undefined): string[] {
  const stamps = new Set([WHOLE_SCHEMA]);
  for (const { table, confined } of reads.mappings) {
    const sources = reads.isOpaque ? undefined : sourcesOf(snapshot, fold(table.name));
    if (!sources) return [WHOLE_SCHEMA, ANY_TABLE];
    for (const name of sources) {
      if (confined) stamps.add(rowsOf(tenant!, name)).add(everyRow(name));
      else stamps.add(anyRow(name));
    }
  }
  return [...stamps];
}

const known = new WeakMap<SchemaSnapshot, Map<string, ReadonlySet<string> | undefined>>();

/** The tables and views through which a write can change a table. Nothing for a view, where that is any. */
function sourcesOf(snapshot: SchemaSnapshot, table: string): ReadonlySet<string> | undefined {
  let byTable = known.get(snapshot);
  if (!byTable) known.set(snapshot, (byTable = new Map<string, ReadonlySet<string> | undefined>()));
  if (byTable.has(table)) return byTable.get(table);
  const sources = snapshot.tables.some(({ name }) => fold(name) === table) ? new Set([table]) : undefined;
  for (const name of sources ?? []) for (const source of directSources(snapshot, name)) sources!.add(fold(source));
  byTable.set(table, sources);
  return sources;
}

function directSources({ tables, views }: SchemaSnapshot, name: string): string[] {
  const acts = (action: string): boolean => action !== 'NO ACTION' && action !== 'RESTRICT';
  const parentsOf = ({ references, options }: Table): string[] => [
    ...references.filter((key) => acts(key.onDelete) || acts(key.onUpdate)).map((key) => key.referencedTable),
    ...(options?.inherits ?? []),
  ];
  return [
    ...tables.filter((table) => fold(table.name) === name).flatMap(parentsOf),
    ...tables.filter(({ options }) => options?.inherits?.map(fold).includes(name)).map((heir) => heir.name),
    ...views.filter(({ definition }) => !definition || fold(definition).includes(name)).map((view) => view.name),
  ];
}
