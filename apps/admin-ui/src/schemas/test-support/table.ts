import type { Table } from '@tenon/admin';

/** A table with an `id`, and a column that refers to each of `parents`. */
export function table(name: string, parents: string[] = [], changes: object = {}): Table {
  const column = (name: string) => ({
    name,
    nativeType: 'integer',
    nullable: true,
    default: null,
    primary: name === 'id',
  });
  return {
    name,
    primaryKey: ['id'],
    columns: ['id', ...parents.map((parent) => `${parent}_id`)].map(column),
    indexes: [],
    checks: [],
    references: parents.map((parent) => ({
      name: `${name}_${parent}`,
      columns: [`${parent}_id`],
      referencedTable: parent,
      referencedColumns: ['id'],
      onDelete: 'NO ACTION',
      onUpdate: 'NO ACTION',
    })),
    ...changes,
  } as unknown as Table;
}
