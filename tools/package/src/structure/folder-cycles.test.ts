import { expect, test } from 'vitest';
import { folderCycles } from './folder-cycles';

function cyclesIn(files: Record<string, string>): string[] {
  const sources = new Map(Object.entries(files).map(([file, text]) => [`libs/x/src/${file}`, text]));
  return folderCycles(sources).map((cycle) => cycle.replaceAll('libs/x/', ''));
}

test('a cycle is reported once, with the imports that make it and no others', () => {
  expect(
    cyclesIn({
      'a/one.ts': `import '../b/two';`,
      'b/two.ts': `import '../c/three'; import '../d/four';`,
      'c/three.ts': `import '../a/five';`,
      'd/four.ts': '',
      'a/five.ts': '',
    }),
  ).toEqual([
    [
      'These folders import one another: src/a, src/b, src/c',
      '  src/a -> src/b: one.ts imports two.ts',
      '  src/b -> src/c: two.ts imports three.ts',
      '  src/c -> src/a: three.ts imports five.ts',
    ].join('\n'),
  ]);
});

test.each([
  `import type { A } from '../a/one';`,
  `export type { A } from '../a/one';`,
  `export * from '../a/one';`,
  `type A = import('../a/one').A;`,
  `const load = () => import('../a/one');`,
  `const load = () => require('../a/one');`,
  `import { A } from '../a';`,
])('%s closes a cycle', (back) => {
  expect(cyclesIn({ 'a/one.ts': `import '../b/two';`, 'a/index.ts': '', 'b/two.ts': back })).toHaveLength(1);
});

test("a parent's own files count as a folder", () => {
  const [cycle] = cyclesIn({ 'a.ts': `import './sub/b';`, 'sub/b.ts': '', 'sub/deep/c.ts': `import '../../a';` });
  expect(cycle).toContain('one another: src/*, src/sub\n');
});

test('folders under one parent are checked at every depth', () => {
  const [cycle] = cyclesIn({ 'sub/a/one.ts': `import '../b/two';`, 'sub/b/two.ts': `import '../a/one';` });
  expect(cycle).toContain('one another: src/sub/a, src/sub/b\n');
});

test('files of one folder may import one another', () => {
  expect(cyclesIn({ 'a/one.ts': `import './two';`, 'a/two.ts': `import './one';` })).toEqual([]);
});

test("a library's index.ts may export every folder, but none may import it", () => {
  const files = { 'index.ts': `export * from './sub/b';`, 'a.ts': '' };
  expect(cyclesIn({ ...files, 'sub/b.ts': `import '../a';` })).toEqual([]);
  expect(cyclesIn({ ...files, 'sub/b.ts': `import '../index';` })).toHaveLength(1);
});
