import type { Column, Index, Reference, SchemaSnapshot } from '@tenon/dialect';
import { didYouMean, invalidModel, quoted, TenonError } from '@tenon/errors';
import { checkColumnType } from '../definition/declarations';
import type { Definition } from '../definition/definition';
import type { ColumnOptions, ManualMetadata, Naming } from '../definition/model-options';
import { camelCase, findTable, matching, snakeCase } from './naming';

export type MetadataSource = 'introspection' | 'annotations' | ManualMetadata;

export interface DescribedColumn {
  readonly property: string;
  readonly column: Column;
  readonly options: ColumnOptions;
}

export interface Description {
  readonly table: string;
  readonly columns: readonly DescribedColumn[];
  /** The properties that the model declares as columns, and that the table lacks. */
  readonly missing: readonly string[];
  /** Column names. */
  readonly primaryKey: readonly string[];
  readonly indexes: readonly Index[];
  readonly references: readonly Reference[];
  /** It came from the database, so it is complete. */
  readonly introspected: boolean;
}

interface Context {
  readonly snapshot: SchemaSnapshot | undefined;
  readonly naming: Naming;
  /** It is mapped even if the model lists its columns and leaves this one out. */
  readonly tenantColumn: string | undefined;
  /** ` for tenant "acme"`, for messages. */
  readonly forTenant: string;
}

const declaredColumns = ({ options }: Definition): [string, ColumnOptions][] =>
  [...options.columns].filter((entry): entry is [string, ColumnOptions] => entry[1] !== false);

/** A model that declares its key and at least one type is taken to list all its columns. Any other is introspected. */
export function defaultSource(definition: Definition): MetadataSource {
  const columns = declaredColumns(definition).map(([, options]) => options);
  return columns.some(({ primary, identity }) => primary ?? identity) && columns.some(({ type }) => type)
    ? 'annotations'
    : 'introspection';
}

export function readsSchema(definition: Definition, source: MetadataSource): boolean {
  return (
    source === 'introspection' ||
    (source === 'annotations' && declaredColumns(definition).some(([, { type, identity }]) => !type && !identity))
  );
}

export function tableNameOf({ name, options }: Definition, naming: Naming, exact: boolean): string {
  return options.table ?? naming.table?.(name) ?? (exact ? snakeCase(name) : name);
}

export function describeModel(definition: Definition, source: MetadataSource, context: Context): Description {
  const { snapshot, naming, forTenant } = context;
  const introspected = readsSchema(definition, source);
  const name = tableNameOf(definition, naming, !introspected);
  const found = introspected ? findTable(snapshot!, name, definition.name, forTenant) : undefined;
  const table = {
    name,
    primaryKey: [] as readonly string[],
    indexes: [],
    references: [],
    ...(found ?? declaredTable(definition, source, context)),
  };

  const columns = nameColumns(definition, table.name, table.columns, context).filter(
    ({ property, column }) =>
      source !== 'annotations' || definition.options.columns.has(property) || column.name === context.tenantColumn,
  );
  const declaredKey = columns.filter(({ options }) => options.primary).map(({ column }) => column.name);
  const primaryKey = declaredKey.length > 0 && typeof source === 'string' ? declaredKey : table.primaryKey;
  return {
    table: table.name,
    // Column options override an introspected column, but not manual metadata.
    columns:
      typeof source === 'string'
        ? columns.map((each) => ({ ...each, column: overridden(each.column, each.options) }))
        : columns,
    missing: declaredColumns(definition)
      .filter(([name]) => !columns.some(({ property }) => property === name))
      .map(([name, { field }]) => field ?? name),
    primaryKey,
    indexes: table.indexes,
    references: table.references,
    introspected,
  };
}

/** The table of a model that is not introspected, from its column options or its manual metadata. */
function declaredTable(
  definition: Definition,
  source: MetadataSource,
  { tenantColumn }: Context,
): { columns: Column[]; primaryKey: readonly string[] } {
  const annotated = (): ManualMetadata => ({
    columns: declaredColumns(definition).map(([property, { name, type, primary, identity }]) => ({
      name: name ?? snakeCase(property),
      type: type ?? 'integer',
      primary: primary ?? (identity && !declaredColumns(definition).some(([, other]) => other.primary)),
    })),
  });
  const metadata = typeof source === 'string' ? annotated() : source;
  if (!Array.isArray(metadata?.columns) || metadata.columns.length === 0) {
    throw invalidModel(
      `The metadata of ${definition.name} needs columns, as in { columns: [{ name: 'id', type: 'integer', primary: true }] }.`,
    );
  }
  const given: ManualMetadata['columns'] = metadata.columns;
  const primaryKey = metadata.primaryKey ?? given.filter(({ primary }) => primary).map(({ name }) => name);
  const lacksTenant = tenantColumn !== undefined && matching(given, tenantColumn).length === 0;
  const columns = [...given, ...(lacksTenant ? [{ name: tenantColumn, type: 'varchar' as const }] : [])].map(
    (column): Column => {
      checkColumnType(column.type, `The column ${quoted(String(column.name))} of ${definition.name}`);
      const primary = primaryKey.includes(column.name);
      return {
        nativeType: column.type,
        size: null,
        scale: null,
        default: null,
        nullable: !primary,
        autoIncrement: false,
        ...column,
        primary,
      };
    },
  );
  return { columns, primaryKey };
}

/** Gives each column its property, and drops those that the model excludes. */
function nameColumns(
  definition: Definition,
  table: string,
  columns: readonly Column[],
  { naming, forTenant }: Context,
): DescribedColumn[] {
  const defaultProperty = (column: Column): string => naming.property?.(column.name, table) ?? camelCase(column.name);
  const declared = new Map<Column, string>();
  for (const [property, { name }] of declaredColumns(definition)) {
    const byProperty = name === undefined ? columns.filter((column) => defaultProperty(column) === property) : [];
    const [column] = byProperty.length === 1 ? byProperty : matching(columns, name ?? property);
    if (column) declared.set(column, property);
    // A declared column may be missing for a tenant on another version of the schema, unless it is part of the key.
    else if ((definition.options.columns.get(property) as ColumnOptions).primary) {
      const hint = didYouMean(
        name ?? property,
        columns.map((each) => each.name),
      );
      throw new TenonError(
        'UNKNOWN_COLUMN',
        `The table ${quoted(table)} has no column for ${definition.name}.${property}${forTenant}.${hint}`,
        { table },
      );
    }
  }

  const taken = new Set([
    ...declared.values(),
    ...columns
      .filter((column) => defaultProperty(column) === column.name && !declared.has(column))
      .map(({ name }) => name),
  ]);
  return columns.flatMap((column) => {
    let property = declared.get(column);
    if (property === undefined) {
      // Of `user_id` and `userId`, the first keeps its own spelling.
      property = taken.has(defaultProperty(column)) ? column.name : defaultProperty(column);
      if ([...declared.values()].includes(property)) return [];
      taken.add(property);
    }
    const options = definition.options.columns.get(property) ?? {};
    if (options === false) return [];
    if (property === '__proto__' || definition.findRelation(property)) {
      throw invalidModel(
        `The column ${quoted(column.name)} cannot be ${definition.name}.${property}, which is taken. Give it another name: columns: { ${property}Id: ${quoted(column.name)} }.`,
      );
    }
    return { property, column, options };
  });
}

function overridden(
  column: Column,
  { type, length, scale, nullable, primary, identity, values, default: fallback }: ColumnOptions,
): Column {
  const given = { type, size: length, scale, nullable, primary, autoIncrement: identity, values, default: fallback };
  const changes = Object.entries(given).filter(([, value]) => value !== undefined);
  return changes.length === 0 ? column : { ...column, ...Object.fromEntries(changes) };
}
