import type { Database } from '@tenon/database';
import fc from 'fast-check';

// Names come from small pools, so that two schemas share most of them. Every column can hold 1 and 2.
const TABLES = ['ant', 'bee', 'Cow'];
const NUMBERS = [
  { type: 'smallint' },
  { type: 'integer' },
  { type: 'bigint' },
  { type: 'decimal', size: 12, scale: 0 },
];
const TEXTS = [
  { type: 'varchar', size: 10 },
  { type: 'varchar', size: 40 },
  { type: 'enum', values: ['1', '2'] },
  { type: 'enum', values: ['0', '1', '2', "it's"] },
];

const maybe = <T>(value: fc.Arbitrary<T>) => fc.option(value, { nil: undefined, freq: 4 });
const columnOf = (types: object[]) =>
  maybe(
    fc.record({ shape: fc.constantFrom(...types), nullable: fc.boolean(), default: fc.constantFrom(null, '1', '2') }),
  );

const table = fc.record({
  key: fc.constantFrom('id', 'id', 'numbered', 'both', 'none'),
  uniqueCode: fc.boolean(),
  columns: fc.record({
    amount: columnOf(NUMBERS),
    label: columnOf(TEXTS),
    'odd name': columnOf([...NUMBERS, ...TEXTS.slice(0, 2)]),
  }),
  computed: fc.constantFrom(undefined, undefined, 'amount * 2', 'code + 1'),
  links: fc.uniqueArray(
    fc.record({
      column: fc.constantFrom('up', 'side'),
      parent: fc.constantFrom(...TABLES),
      onDelete: fc.constantFrom('NO ACTION', 'CASCADE', 'SET NULL'),
      named: fc.boolean(),
    }),
    { selector: ({ column }) => column },
  ),
  indexes: fc.uniqueArray(
    fc.record({
      name: fc.constantFrom('first', 'second', 'made_idx'),
      columns: fc.shuffledSubarray(['id', 'code', 'amount', 'label', 'odd name', 'up'], { minLength: 1, maxLength: 2 }),
      unique: fc.boolean(),
    }),
    { selector: ({ name }) => name, maxLength: 2 },
  ),
  check: fc.constantFrom(undefined, 'amount > 0', 'amount < 9', 'code <> 7'),
  view: fc.constantFrom(undefined, 'id', 'id, amount', 'label, code'),
});

export const randomSchema = fc.record({
  keyType: fc.constantFrom('integer', 'bigint'),
  tables: fc.record(Object.fromEntries(TABLES.map((name) => [name, maybe(table)]))),
});

export type RandomSchema = typeof randomSchema extends fc.Arbitrary<infer Value> ? Value : never;

const tablesOf = ({ tables }: RandomSchema) =>
  Object.entries(tables).flatMap(([name, spec]) => (spec ? [{ name, ...spec }] : []));

/** Makes the schema, without whatever in it names something that it lacks. */
export async function build(db: Database, schema: RandomSchema): Promise<void> {
  const type = schema.keyType;
  const quote = (name: string) => db.dialect.quote(name);
  for (const spec of tablesOf(schema)) {
    const fits = (sql?: string) => sql?.match(/amount|label/g)?.every((name) => spec.columns[name]) ?? !!sql;
    const columns = [
      { name: 'id', type, nullable: false, autoIncrement: spec.key === 'numbered' },
      { name: 'code', type, nullable: false },
      ...Object.entries(spec.columns).flatMap(([name, column]) => {
        if (!column) return [];
        const { shape, nullable } = column;
        return { name, ...shape, nullable, default: column.default ?? (nullable ? null : '1') };
      }),
      ...spec.links.map(({ column }) => ({ name: column, type, nullable: true })),
      ...(fits(spec.computed)
        ? [{ name: 'computed', type: 'bigint', nullable: true, generated: { expression: spec.computed, stored: true } }]
        : []),
    ];
    const indexes = spec.indexes
      .filter((index) => index.columns.every((name) => columns.some((column) => column.name === name)))
      .map(({ name, columns: keys, unique }) => ({
        name: `${spec.name}_${name}`,
        columns: keys,
        unique: unique && keys.some((key) => key === 'id' || key === 'code'),
      }));
    await db.schema.createTable(spec.name, {
      columns,
      primaryKey: { both: ['code', 'id'], none: [] }[spec.key] ?? ['id'],
      indexes: [...indexes, ...(spec.uniqueCode ? [{ columns: ['code'], unique: true, constraint: true }] : [])],
      checks: fits(spec.check) ? [{ name: `${spec.name}_sane`, expression: spec.check }] : [],
    });
    if (!fits(spec.view)) continue;
    await db.schema.createView(`${spec.name}_view`, `SELECT ${spec.view} FROM ${quote(spec.name)}`);
    if (spec.uniqueCode) await db.schema.createView(`a_${spec.name}`, `SELECT * FROM ${quote(`${spec.name}_view`)}`);
  }
  for (const { name, links } of tablesOf(schema)) {
    for (const { column, parent, onDelete, named } of links) {
      const { key, uniqueCode } = schema.tables[parent] ?? {};
      const target = key === 'id' || key === 'numbered' ? 'id' : uniqueCode && 'code';
      if (!target) continue;
      const reference = { columns: [column], referencedTable: parent, referencedColumns: [target], onDelete };
      await db.schema.addReference(name, { ...reference, name: named ? `${name}_${column}_link` : undefined });
    }
  }
}

/** Gives each table the rows 1 and 2, in which every column that `next` lets be is that number. */
export async function fill(db: Database, schema: RandomSchema, next: RandomSchema): Promise<void> {
  for (const { name, columns } of tablesOf(schema)) {
    const names = ['id', 'code', ...Object.keys(columns).filter((column) => columns[column])];
    const list = names.map((column) => db.dialect.quote(column)).join(', ');
    const rows = ['1', '2'].map((value) => `(${names.map(() => `'${value}'`).join(', ')})`);
    await db.execute(`INSERT INTO ${db.dialect.quote(name)} (${list}) VALUES ${rows.join(', ')}`);
  }
  for (const { name, links } of tablesOf(schema)) {
    for (const { column } of links) {
      const parent = next.tables[name]?.links.find((link) => link.column === column)?.parent;
      // A table that is new has no rows to refer to.
      if (!parent || schema.tables[parent]) await db.execute(`UPDATE ${db.dialect.quote(name)} SET ${column} = id`);
    }
  }
}
