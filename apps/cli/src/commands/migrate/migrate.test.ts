import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bareQuery } from '@tenon/testing';
import { expect, test } from 'vitest';
import { projectWith, runTenon } from '../../test-support/run-tenon';

function project(files: Record<string, string> = {}) {
  const tenants = ['acme', 'bolt', 'cove'].map((id) => ({ id, database: `${id}.db` }));
  const cwd = projectWith({ 'tenon.config.json': { servers: { files: { url: 'sqlite:.' } }, tenants }, ...files });
  return {
    cwd,
    tenon: (line: string) => runTenon(line.split(' '), { cwd }),
    bare: (id: string, sql: string) => bareQuery(`sqlite:${join(cwd, `${id}.db`)}`, sql),
  };
}

test("it ends with each tenant's outcome, and fails if one did", async () => {
  const { tenon, bare } = project({ 'migrations/001_note.sql': 'CREATE TABLE note (id int)' });
  await bare('bolt', 'CREATE TABLE note (id int)');

  const first = await tenon('migrate');
  expect(first.code).toBe(1);
  expect(first.stdout).toMatch(
    /^acme +ok +applied 001_note\ncove .*\nbolt +failed .*line 1: .*exists.*\n3 tenants: 2 ok, 1 failed/,
  );
  expect((await tenon('migrate status')).stdout).toMatch(/^bolt +unfinished +nothing applied; pending: 001_note; /m);

  await tenon('migrate baseline --tenant bolt');
  const second = await tenon('migrate --json');
  expect(second.code).toBe(0);
  expect(second.json().tenants).toEqual(
    ['acme', 'bolt', 'cove'].map((id) => ({ id, status: 'ok', applied: [], error: null })),
  );
});

test('a migration is created, tried, applied and undone', async () => {
  const { tenon, bare, cwd } = project({ 'migrations/009_start.sql': '' });
  await tenon('migrate create Add notes --type ts');
  expect(readdirSync(join(cwd, 'migrations'))).toEqual(['009_start.sql', '010_add_notes.ts']);
  expect((await tenon('migrate --dry-run -t acme')).stdout).toContain('would apply 009_start, 010_add_notes');

  writeFileSync(join(cwd, 'migrations/011_tag.sql'), 'CREATE TABLE tag (id int)');
  writeFileSync(join(cwd, 'migrations/011_tag.down.sql'), 'DROP TABLE tag');
  await tenon('migrate');
  expect(await bare('cove', 'SELECT * FROM tag')).toEqual([]);

  expect((await tenon('migrate down')).stdout).toMatch(/cove +ok +undid 011_tag$/m);
  await expect(bare('cove', 'SELECT * FROM tag')).rejects.toThrow(/no such table/);
  expect((await tenon('migrate status --check')).code).toBe(1);
});

test('a misspelt subcommand migrates nothing', async () => {
  const { tenon, cwd } = project({ 'migrations/001_note.sql': 'CREATE TABLE note (id int)' });

  const { code, stderr } = await tenon('migrate stauts');

  expect([code, stderr]).toEqual([1, expect.stringContaining('Did you mean "status"?')]);
  expect(readdirSync(cwd)).not.toContain('acme.db');
});
