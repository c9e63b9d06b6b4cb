import { invalidQuery, isPlainObject, quoted } from '@tenon/errors';
import type { Surroundings } from '../base/catalog';
import type { Dialect } from '../base/dialect';
import { present } from '../schema/descriptions';
import type { Partition, TableOptions } from '../schema/schema-model';
import type { TableSpec, ViewSpec } from '../schema/specs';
import { Fragment } from '../sql/fragment';
import type { ColumnDefinition, TableDefinition, ViewDefinition } from './definitions';
import { checkFields, type Rules, sqlText } from './fields';
import { checkColumn, readColumn } from './read-column';
import { findColumn, KeyReader } from './read-keys';

const TABLE: Rules<TableDefinition> = {
  name: 'name',
  columns: 'list',
  primaryKey: 'any',
  indexes: 'list',
  references: 'list',
  checks: 'list',
  options: 'object',
};

const OPTIONS: Rules<TableOptions> = {
  comment: 'text',
  engine: 'word',
  charset: 'word',
  collation: 'word',
  autoIncrement: 'count',
  partitionBy: 'text',
  partitions: 'list',
  inherits: 'names',
  unlogged: 'flag',
  withoutRowid: 'flag',
  strict: 'flag',
  using: 'text',
};

const PARTITION: Rules<Partition> = { name: 'name', bound: 'text', partitionBy: 'text', partitions: 'list' };

export function readTable(
  name: string,
  definition: TableDefinition,
  dialect: Dialect,
  { objects }: Surroundings,
): TableSpec {
  const owner = `table ${quoted(name)}`;
  checkFields(definition, TABLE, owner, ['columns']);
  if (definition.columns.length === 0) throw invalidQuery(`Give ${owner} at least one column.`);
  definition.columns.forEach(checkColumn);
  const primaryKey = primaryKeyOf(name, definition);
  const columns = inOrder(name, definition.columns).map((column) =>
    readColumn(column, primaryKey.includes(column.name), dialect),
  );
  const origin = definition.columns.find((column) => column.engine)?.engine;

  const [indexes, references, checks] = [
    definition.indexes ?? [],
    definition.references ?? [],
    definition.checks ?? [],
  ];
  const given = [...indexes, ...references, ...checks].flatMap((key) =>
    typeof key?.name === 'string' ? [key.name] : [],
  );
  const keys = new KeyReader({ name, columns }, dialect, [name, ...objects, ...given], origin);
  // A copy of a table cannot reuse names that must be unique in the whole schema.
  const free = <Key extends { readonly name?: string }>(kind: 'index' | 'reference' | 'check', key: Key): Key => {
    const clashes = dialect.ddl.schemaWideNames.includes(kind) && objects.has(String(key?.name).toLowerCase());
    return clashes ? { ...key, name: undefined } : key;
  };
  const uniques = definition.columns
    .filter((column) => column.unique)
    .map((column) => ({ columns: [column.name], unique: true }));
  return {
    name,
    primaryKey,
    columns,
    indexes: [...indexes.map((index) => free('index', index)), ...uniques].map((index) => keys.index(index)),
    references: references.map((reference) => keys.reference(free('reference', reference))),
    checks: checks.map((check) => keys.check(free('check', check))),
    options: readOptions(definition.options ?? {}, (origin ?? dialect.engine) !== dialect.engine, owner),
  };
}

function primaryKeyOf(name: string, { columns, primaryKey }: TableDefinition): string[] {
  const marked = columns.filter((column) => column.primary).sort((a, b) => (a.keyPosition ?? 0) - (b.keyPosition ?? 0));
  const listed = [primaryKey ?? []].flat().map((key) => findColumn({ name, columns }, key));
  return (listed.length > 0 ? listed : marked).map((column) => column.name);
}

function inOrder(table: string, columns: readonly ColumnDefinition[]): ColumnDefinition[] {
  const ordered = [...columns];
  for (const [at, column] of columns.entries()) {
    if (columns.findIndex(({ name }) => name === column.name) < at) {
      throw invalidQuery(`Table ${quoted(table)} has two columns named ${quoted(column.name)}. Rename one.`);
    }
    if (!column.first && !column.after) continue;
    ordered.splice(ordered.indexOf(column), 1);
    const place = column.after ? ordered.indexOf(findColumn({ name: table, columns: ordered }, column.after)) + 1 : 0;
    ordered.splice(place, 0, column);
  }
  return ordered;
}

function readOptions(options: TableOptions, foreign: boolean, owner: string): TableOptions {
  checkFields(options, OPTIONS, owner);
  const checkPartition = (partition: Partition): void => {
    checkFields(partition, PARTITION, `a partition of ${owner}`, ['name', 'bound']);
    partition.partitions?.forEach(checkPartition);
  };
  options.partitions?.forEach(checkPartition);
  const { partitionBy: _key, partitions: _partitions, ...unpartitioned } = options;
  return foreign ? unpartitioned : options;
}

export function readView(name: string, given: ViewDefinition, dialect: Dialect): ViewSpec {
  const view = given instanceof Fragment || !isPlainObject(given) ? { definition: given as string } : given;
  const rules = { name: 'name', columns: 'list', definition: 'sql', aliases: 'names', materialized: 'flag' } as const;
  checkFields(view, rules, `view ${quoted(name)}`, ['definition']);
  const { definition, aliases, materialized } = view;
  return {
    name,
    definition: sqlText(definition!, dialect).replace(/;\s*$/, ''),
    ...present({ aliases, materialized }),
  };
}
