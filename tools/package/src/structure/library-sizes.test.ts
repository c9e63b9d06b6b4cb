import { expect, test } from 'vitest';
import { oversizedLibraries } from './library-sizes';

const lines = (count: number): string => 'line;\n'.repeat(count);
const FOUR_EQUAL = ['a', 'b', 'c', 'd'].map((name) => [`libs/${name}/src/index.ts`, lines(10)] as const);

test('a library may have a quarter of the lines, and an app any number', () => {
  expect(oversizedLibraries(new Map([...FOUR_EQUAL, ['apps/e/src/index.ts', lines(500)]]))).toEqual([]);
});

test('one line more is too many', () => {
  expect(oversizedLibraries(new Map([...FOUR_EQUAL, ['libs/a/src/sub/more.ts', lines(1)]]))).toEqual([
    "libs/a has 11 of the libraries' 41 lines, over a quarter. Split it.",
  ]);
});
