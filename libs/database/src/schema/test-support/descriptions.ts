import type { SchemaSnapshot, Table } from '@tenon/dialect';
import { databaseForTest, type EngineName, isMariadb } from '@tenon/testing';
import { onTestFinished } from 'vitest';
import { connect } from '../../connect';
import type { Database } from '../../database';

export const byName = <Item extends { name: string }>(items: readonly Item[]) =>
  Object.fromEntries(items.map((item) => [item.name, item]));

/** A table without the names that its copy in the same schema cannot share. */
export function nameless({ name: _name, indexes, references, options, ...table }: Table, engine: EngineName) {
  const unnamed = (items: readonly { name: string }[] = []) =>
    items.map(({ name: _own, ...rest }) => JSON.stringify(rest)).sort();
  return {
    ...table,
    // Only MySQL wants the names of checks to differ across a database.
    checks: engine === 'mysql' && !isMariadb ? unnamed(table.checks) : table.checks,
    indexes: unnamed(indexes),
    references: unnamed(references),
    options: { ...options, partitions: unnamed(options?.partitions) },
  };
}

export async function anotherDatabase(engine: EngineName): Promise<Database> {
  const db = await connect((await databaseForTest(engine)).url);
  onTestFinished(() => db.close());
  return db;
}

/** References come last, since tables may refer to each other. */
export async function createTables({ schema }: Database, { tables }: SchemaSnapshot): Promise<void> {
  for (const table of tables) await schema.createTable(table.name, { ...table, references: [] });
  for (const { name, references } of tables)
    for (const reference of references) await schema.addReference(name, reference);
}
