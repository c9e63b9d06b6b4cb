import { expect, test } from 'vitest';
import type { TableDefinition } from '../definitions/definitions';
import { readTable } from '../definitions/read-table';
import { mysqlColumn } from './catalog/mysql-columns';
import { withoutDatabase } from './catalog/mysql-expressions';
import { MysqlDialect } from './mysql-dialect';

// Where MySQL 8 differs from MariaDB, these pin down the text that is read and written, whichever the suite runs on.

function defaultOf(nativeType: string, printed: string | null, extra = '') {
  const row = {
    table: 't',
    name: 'c',
    position: 1,
    nullable: 'YES',
    generation: '',
    collation: null,
    comment: '',
    privileges: '',
  } as const;
  return mysqlColumn({ ...row, nativeType, default: printed, extra }, { database: 'shop', isMariadb: false }, false)
    .default;
}

function createTable(definition: TableDefinition, taken: string[] = []) {
  const dialect = new MysqlDialect();
  dialect.setServer({ version: '8.0.36' });
  const context = { namespace: undefined, objects: new Set(taken), types: new Map() };
  return dialect.ddl.createTable(readTable('t', definition, dialect, context), context).statements.join(';');
}

test('a constant default is printed bare, and an expression is marked and escaped', () => {
  expect(defaultOf('varchar(9)', null)).toBeNull();
  expect(defaultOf('varchar(9)', 'NULL')).toBe('NULL');
  expect(defaultOf('varchar(9)', "'a'")).toBe("'a'");
  expect(defaultOf('tinyint(1)', '1')).toBe(true);
  expect(defaultOf('varbinary(2)', '0x00FF')).toEqual({ expression: "X'00FF'" });
  expect(defaultOf('text', String.raw`_utf8mb4\'a\'`, 'DEFAULT_GENERATED')).toBe('a');
  expect(defaultOf('text', String.raw`_utf8mb4\'Ã©\'`, 'DEFAULT_GENERATED')).toBe('é');
  expect(defaultOf('datetime(3)', 'CURRENT_TIMESTAMP(3)', 'DEFAULT_GENERATED')).toEqual({
    expression: 'CURRENT_TIMESTAMP(3)',
  });
});

test('defaults, UUIDs, expression keys and check names are written as MySQL 8 wants them', () => {
  const columns = [
    { name: 'a', type: 'text', default: 'x' },
    { name: 'b', type: 'timestamp', scale: 3, default: { expression: 'CURRENT_TIMESTAMP' } },
    { name: 'c', type: 'uuid' },
  ] as const;
  const indexes = [{ name: 'i', parts: [{ expression: 'lower(c)' }] }];

  expect(
    createTable({ columns, indexes, checks: [{ name: 'used', expression: 'c <> a' }] }, ['used']).split('\n  '),
  ).toEqual([
    'CREATE TABLE `t` (',
    "`a` LONGTEXT NULL DEFAULT ('x'),",
    '`b` DATETIME(3) NULL DEFAULT CURRENT_TIMESTAMP(3),',
    '`c` CHAR(36) NULL,',
    'INDEX `i` ((lower(c))),',
    'CONSTRAINT `t_check` CHECK (c <> a)\n)',
  ]);
});

test("a view loses its database's name, but not a table, an alias or a string that is spelt the same", () => {
  const view = "select `shop`.`shop`.`id`,`shop`.`a`,'`shop`.`x`' from (`shop`.`shop` join `shop`.`t` `shop`)";

  expect(withoutDatabase(view, 'shop')).toBe(
    "select `shop`.`id`,`shop`.`a`,'`shop`.`x`' from (`shop` join `t` `shop`)",
  );
});
