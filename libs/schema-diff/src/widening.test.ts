import { mysqlValueType, postgresValueType } from '@tenon/dialect';
import { expect, test } from 'vitest';
import { lossOf } from './widening';

const READERS = { postgres: postgresValueType, mysql: mysqlValueType };
const loss = (engine, from, to) => {
  const column = (type) => ({ name: 'c', engine, ...READERS[engine](type) });
  return lossOf({ from: column(from), to: column(to) });
};

test.each([
  ['postgres', 'integer', 'bigint'],
  ['postgres', 'integer', 'numeric(12,2)'],
  ['postgres', 'numeric(10,2)', 'numeric'],
  ['postgres', 'real', 'double precision'],
  ['postgres', 'character varying(9)', 'text'],
  ['postgres', 'integer[]', 'bigint[]'],
  ['postgres', 'timestamp(3) with time zone', 'timestamp with time zone'],
  ['mysql', 'tinyint(4)', 'smallint(6)'],
  ['mysql', 'int(10) unsigned', 'bigint(20)'],
  ['mysql', 'varchar(255)', 'text'],
  ['mysql', 'text', 'mediumtext'],
  ['mysql', 'blob', 'longblob'],
  ['mysql', "enum('a')", "enum('b','a')"],
])('on %s, %s fits in %s, and not the other way round', (engine, narrow, wide) => {
  expect(loss(engine, narrow, wide)).toBeUndefined();
  expect(loss(engine, wide, narrow)).toMatch(/^goes from/);
});

test.each([
  ['postgres', 'numeric(10,2)', 'numeric(10,3)'],
  ['postgres', 'bigint', 'double precision'],
  ['postgres', 'json', 'jsonb'],
  ['postgres', 'timestamp with time zone', 'timestamp without time zone'],
  ['mysql', 'int(11)', 'int(10) unsigned'],
  ['mysql', 'varchar(255)', 'tinytext'],
  ['mysql', 'datetime', 'timestamp'],
])('on %s, neither of %s and %s holds all of the other', (engine, a, b) => {
  expect([loss(engine, a, b), loss(engine, b, a)]).not.toContain(undefined);
});
