import type { Column, SchemaSnapshot, Table } from '@tenon/dialect';
import type { Command } from 'commander';
import { oneTenant } from '../terminal/chosen-tenants';
import type { Cli } from '../terminal/cli';
import { counted, printable, textTable } from '../terminal/text-table';

export function inspect(program: Command, cli: Cli): void {
  program
    .command('inspect')
    .description("describe a database, or a tenant's, as it is now")
    .argument('[url]', 'a database, in place of the config file')
    .option('-t, --tenant <id>', 'the tenant to describe')
    .action(async (url: string | undefined, options: { tenant?: string }) => {
      const { kernelOf } = await import('@tenon/orm');
      const kernel = kernelOf(await cli.orm(url));
      const snapshot = await kernel.databaseOf(await oneTenant(kernel, options.tenant)).schema.snapshot();
      cli.output.result(snapshot, () => describeSchema(snapshot));
    });
}

function describeSchema({ engine, fingerprint, tables, views }: SchemaSnapshot): string {
  return [
    ...tables.map(describeTable),
    ...views.map(({ name, columns }) => `${printable(name)} (view)\n${textTable(columns.map(columnCells), '  ')}`),
    `${counted(tables.length, 'table')} and ${counted(views.length, 'view')} on ${engine}, fingerprint ${fingerprint}`,
  ].join('\n\n');
}

function describeTable({ name, columns, indexes, references }: Table): string {
  const list = (names: readonly string[]): string => `(${names.join(', ')})`;
  const keys = [
    ...indexes.map((index) => `${index.unique ? 'unique' : 'index'} ${index.name} ${list(index.columns)}`),
    ...references.map((key) => `${list(key.columns)} references ${key.referencedTable} ${list(key.referencedColumns)}`),
  ];
  return [printable(name), textTable(columns.map(columnCells), '  '), ...keys.map((key) => `  ${printable(key)}`)].join(
    '\n',
  );
}

function columnCells({ name, nativeType, primary, nullable, autoIncrement }: Column): string[] {
  const traits = [primary ? 'primary key' : !nullable && 'not null', autoIncrement && 'auto-increment'];
  return [name, nativeType, traits.filter(Boolean).join(', ')];
}
