import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { run } from '../run';
import { buildDist } from './build-dist';

const FILES = {
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      module: 'commonjs',
      lib: ['es2023'],
      types: [],
      skipLibCheck: true,
      paths: { '@tenon/low': ['./libs/low/src/index.ts'], 'tenon-orm': ['./libs/top/src/index.ts'] },
    },
  }),
  'libs/low/src/index.ts': 'export class Low { word = "first"; }',
  'libs/low/src/low.test.ts': 'not even code',
  'libs/low/src/test-support/rows.ts': 'not even code',
  'libs/top/src/index.ts': `
    export { Low } from '@tenon/low';
    export const later = async () => new (await import('@tenon/low')).Low();
    export const mention = '@tenon/low';`,
  'apps/cli/src/main.ts': `#!/usr/bin/env node
    import { later, mention } from 'tenon-orm';
    declare const console: { log(...words: string[]): void };
    void later().then((low) => console.log(low.word, mention));`,
};

function workspace() {
  const root = mkdtempSync(join(tmpdir(), 'tenon-build-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const write = (file: string, text: string) => {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), text);
  };
  for (const [file, text] of Object.entries(FILES)) write(file, text);
  const built = (file: string) => join(root, 'dist', file);
  return { root, write, built, command: () => run(built('apps/cli/src/main.js'), [], { cwd: root }) };
}

test('the built command runs with no workspace package installed, and no test is shipped', async () => {
  const { root, built, command } = workspace();
  await buildDist(root, 'full');

  expect(await command()).toBe('first @tenon/low\n');
  expect(readdirSync(built('libs/low/src'))).toEqual(['index.d.ts', 'index.js']);
  expect(readFileSync(built('libs/top/src/index.d.ts'), 'utf8').match(/"\.\.\/\.\.\/low\/src\/index"/g)).toHaveLength(
    2,
  );
});

test('a type error fails the full build and leaves the last one in place', async () => {
  const { root, write, command } = workspace();
  await buildDist(root, 'quick');
  write('libs/low/src/index.ts', 'export class Low { word: number = "second"; }');

  await expect(buildDist(root, 'full')).rejects.toThrow('libs/low/src/index.ts(1,20)');
  expect(await command()).toContain('first');
});

test('a quick build follows edits and removals, and is never taken for a full one', async () => {
  const { root, write, built, command } = workspace();
  write('libs/low/src/gone.ts', 'export {};');
  await buildDist(root, 'quick');

  write('libs/low/src/index.ts', 'export class Low { word = "second"; }');
  rmSync(join(root, 'libs/low/src/gone.ts'));
  await Promise.all([buildDist(root, 'quick'), buildDist(root, 'quick')]);
  expect(await command()).toContain('second');
  expect(readdirSync(built('libs/low/src'))).toEqual(['index.js']);

  await buildDist(root, 'full');
  expect(existsSync(built('libs/low/src/index.d.ts'))).toBe(true);

  const { ino } = statSync(built('.'));
  await buildDist(root, 'quick');
  expect(statSync(built('.')).ino).toBe(ino);
});

test('the admin UI is built beside the rest', async () => {
  const { root, write, built } = workspace();
  write('apps/admin-ui/vite.config.mts', 'export default {};');
  write('apps/admin-ui/index.html', '<script type="module" src="./src/main.ts"></script>');
  write('apps/admin-ui/src/main.ts', 'document.title = "Tenon";');
  await buildDist(root, 'quick');

  expect(readFileSync(built('apps/admin-ui/index.html'), 'utf8')).toMatch(/assets\/index-.+\.js/);
});
