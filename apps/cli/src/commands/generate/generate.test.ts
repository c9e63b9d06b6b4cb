import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { databaseForTest } from '@tenon/testing';
import { expect, test } from 'vitest';
import { fleetOf } from '../../../../../libs/orm/src/test-support/fleet';
import { projectWith, runTenon } from '../../test-support/run-tenon';

async function notesProject(files = {}) {
  const { url, bare } = await databaseForTest('sqlite');
  await bare('CREATE TABLE note (id INTEGER PRIMARY KEY); CREATE TABLE tag (note_id INTEGER REFERENCES note)');
  const cwd = projectWith(files);
  return {
    bare,
    path: (name = '') => join(cwd, 'src/models', name),
    generate: (...more: string[]) => runTenon(['generate', url, '--out', 'src/models', ...more], { cwd }),
  };
}

test('--check writes nothing, and fails until the files match the database', async () => {
  const { bare, path, generate } = await notesProject();
  expect(await generate('--check')).toMatchObject({ code: 1, stdout: expect.stringMatching(/missing +note\.ts/) });
  expect(existsSync(path())).toBe(false);

  await generate();
  expect(await generate('--check')).toMatchObject({ code: 0, stdout: 'src/models is up to date, with 2 models.\n' });

  await bare('DROP TABLE tag');
  const checked = await generate('--check', '--json');
  expect(checked.code).toBe(1);
  expect(checked.json().files).toEqual([
    { name: 'note.ts', status: 'updated' },
    { name: 'index.ts', status: 'updated' },
    { name: 'tag.ts', status: 'removed' },
  ]);

  expect((await generate()).code).toBe(0);
  expect(readdirSync(path())).toEqual(['index.ts', 'note.ts']);
});

test('nothing is written while a file is in the way', async () => {
  const { path, generate } = await notesProject({ 'src/models/note.ts': 'export class Note {}' });

  expect(await generate()).toMatchObject({ code: 1, stderr: expect.stringMatching(/note\.ts is in the way/) });
  expect(readdirSync(path())).toEqual(['note.ts']);
  expect(readFileSync(path('note.ts'), 'utf8')).toBe('export class Note {}');
});

test('a file that is not UTF-8 is left alone', async () => {
  const { bare, path, generate } = await notesProject();
  await generate();
  const bytes = Buffer.from(`${readFileSync(path('note.ts'), 'utf8')}// café\n`, 'latin1');
  writeFileSync(path('note.ts'), bytes);
  await bare('ALTER TABLE note ADD title TEXT');

  expect((await generate()).code).toBe(1);
  expect(readFileSync(path('note.ts'))).toEqual(bytes);
});

test.each([
  [{ type: 'module' }, [], './tag.js'],
  [{}, [], './tag'],
  [{}, ['--import-extension', 'ts'], './tag.ts'],
  [{ type: 'module' }, ['--import-extension', 'none'], './tag'],
])('imports end as the project needs: %j %j', async (manifest, args, expected) => {
  const { path, generate } = await notesProject({ 'package.json': manifest });
  await generate(...args);

  expect(readFileSync(path('note.ts'), 'utf8')).toContain(`import { Tag } from '${expected}';`);
});

test("generate reads a tenant's schema, and follows the config's bigint", async () => {
  const { options, bare } = await fleetOf('sqlite');
  await bare('bolt', 'CREATE TABLE visit (hits BIGINT NOT NULL)');
  const cwd = projectWith({ 'tenon.config.json': { ...options, bigint: 'string' } });

  await runTenon(['generate', '--tenant', 'bolt', '--out', 'models'], { cwd });

  expect(readFileSync(join(cwd, 'models/visit.ts'), 'utf8')).toContain('declare hits: string;');
});
