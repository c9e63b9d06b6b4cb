import type { Column, Reference, SchemaSnapshot } from '@tenon/dialect';
import { type Definition, definitionOf } from '../definition/definition';
import type { ModelClass } from '../definition/model-options';
import { tableNameOf } from '../mapping/describe-model';
import type { Field } from '../mapping/field';
import type { Mapping } from '../mapping/mapping';
import { matching } from '../mapping/naming';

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
  const { tenantColumn, naming = {} } = mapping.family.options;
  const [table] = matching(tables, mapping.table.name);
  if (!table) return [];
  const ownTenant = matching(table.columns, tenantColumn!)[0]?.name;

  const related = mapping.definition.relations.map(({ target }) => target);
  const isGlobal = (name: string): boolean => {
    const mapsIt = (model: Definition): boolean => matching([{ name }], tableNameOf(model, naming, false)).length > 0;
    // Where a table has models of both kinds, the one that this model relates to decides.
    const models = related.some(mapsIt) ? related.filter(mapsIt) : listed.map(definitionOf).filter(mapsIt);
    return models.length > 0 && models.every(({ options }) => options.global);
  };

  return table.references.flatMap((constraint) => {
    const { columns, referencedSchema, referencedTable, referencedColumns } = constraint;
    const parent = referencedSchema === undefined ? tables.find(({ name }) => name === referencedTable) : undefined;
    const parentTenant = parent && matching(parent.columns, tenantColumn!)[0]?.name;
    if (parentTenant === undefined || isGlobal(referencedTable)) return [];
    if (columns.some((name, at) => name === ownTenant && referencedColumns[at] === parentTenant)) return [];
    const parts = columns.map((name) => ({
      column: matching(table.columns, name)[0]!,
      field: mapping.fieldOfColumn(name),
    }));
    return { constraint, parts, parentTenant };
  });
}
