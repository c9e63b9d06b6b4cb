import type { Column, Reference, SchemaSnapshot, Table } from '@tenon/dialect';
import {
  type Definition,
  definitionOf,
  type Field,
  type Mapping,
  matching,
  type ModelClass,
  tableNameOf,
} from '@tenon/model-mapping';

/** A foreign key between two shared tables that leaves the tenant column out, so the database takes any tenant's row. */
export interface UnconfinedKey {
  readonly constraint: Reference;
  /** The child's columns, each with its field if the model maps it. */
  readonly parts: readonly { readonly column: Column; readonly field: Field | undefined }[];
  /** The name of the tenant column in the parent's table. */
  readonly parentTenant: string;
}

/** @param listed The ORM's models, which tell the tables that belong to all tenants. */
export function unconfinedKeysOf(
  mapping: Mapping,
  { tables }: SchemaSnapshot,
  listed: readonly ModelClass[],
): UnconfinedKey[] {
  if (!mapping.confined) return [];
  const { tenantColumn, naming = {} } = mapping.mappings.options;
  const [table] = matching(tables, mapping.table.name);
  if (!table) return [];

  const related = mapping.definition.relations.map(({ target }) => target);
  const isGlobal = (name: string): boolean => {
    const mapsIt = (model: Definition): boolean => matching([{ name }], tableNameOf(model, naming, false)).length > 0;
    // Where a table has models of both kinds, the one that this model relates to decides.
    const models = related.some(mapsIt) ? related.filter(mapsIt) : listed.map(definitionOf).filter(mapsIt);
    return models.length > 0 && models.every(({ options }) => options.global);
  };

  return unconfinedReferences(table, tables, tenantColumn!)
    .filter(({ constraint }) => !isGlobal(constraint.referencedTable))
    .map((key) => ({
      ...key,
      parts: key.constraint.columns.map((name) => ({
        column: matching(table.columns, name)[0]!,
        field: mapping.fieldOfColumn(name),
      })),
    }));
}

/** The foreign keys of `table` that join two tables with a tenant column, and do not hold those columns equal. */
export function unconfinedReferences(
  table: Table,
  tables: readonly Table[],
  tenantColumn: string,
): Omit<UnconfinedKey, 'parts'>[] {
  const tenantOf = (each: Table | undefined): string | undefined =>
    matching(each?.columns ?? [], tenantColumn)[0]?.name;
  const ownTenant = tenantOf(table);
  return table.references.flatMap((constraint) => {
    const { columns, referencedSchema, referencedTable, referencedColumns } = constraint;
    if (ownTenant === undefined || referencedSchema !== undefined) return [];
    const parentTenant = tenantOf(tables.find(({ name }) => name === referencedTable));
    const isConfined = columns.some((name, at) => name === ownTenant && referencedColumns[at] === parentTenant);
    return parentTenant === undefined || isConfined ? [] : { constraint, parentTenant };
  });
}
