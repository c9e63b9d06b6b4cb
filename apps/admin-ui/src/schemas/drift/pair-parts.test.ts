import { expect, test } from 'vitest';
import { table } from '../test-support/table';
import { pairParts } from './pair-parts';

const changes = (...args: Parameters<typeof pairParts>) =>
  pairParts(...args).flatMap(({ from, to, change }) =>
    change ? `${change} ${(from ?? to).kind} ${(from ?? to).name}` : [],
  );

test('columns are paired by name, and what has no partner is added or removed', () => {
  expect(changes(table('t', ['a', 'b']), table('t', ['c', 'a']), [])).toEqual([
    'removed column b_id',
    'added column c_id',
    'removed reference t_b',
    'added reference t_c',
  ]);
});

test('equal constraints with made-up names are no difference', () => {
  const checked = (name: string) => table('t', [], { checks: [{ name, expression: 'id > 0' }] });

  expect(changes(checked('t_chk_1'), checked('t_chk_2'), [])).toEqual([]);
});

test('a change that the line does not spell out is marked all the same', () => {
  const collation = {
    change: 'changed',
    table: 't',
    part: 'column',
    name: 'id',
    text: 'Its collation differs',
  } as const;

  expect(changes(table('t'), table('t'), [collation])).toEqual(['changed column id']);
});
