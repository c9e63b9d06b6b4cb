import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '@tenon/testing';
import { expect, test } from 'vitest';
import { version } from '../../../package.json';
import { projectWith, runTenon, startTenon } from './test-support/run-tenon';

test('--help and --version need no config', async () => {
  const cwd = projectWith({});

  expect(await runTenon(['--version'], { cwd })).toMatchObject({ code: 0, stdout: `${version}\n` });
  expect(await runTenon(['tenant', '--help'], { cwd })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('suspend'),
  });
});

test.each([
  [[], /Name one of the commands/],
  [['wram'], /Did you mean warm/],
  [['warm', '--patience', 'long'], /whole number/],
  [['tenant', 'add'], /Missing required argument 'id'/],
  [['warm'], /tenon\.config/],
  [['warm', '--config', 'missing.json'], /missing\.json/],
  [['inspect', 'sqlite:a.db', '--config', 'a.json'], /not both/],
])('tenon %j fails with one line, and one JSON document', async (args, message) => {
  const ended = await runTenon([...args, '--json'], { cwd: projectWith({}) });

  expect(ended.code).toBe(1);
  expect(ended.json()).toEqual({ error: { code: 'INVALID_CONFIG', message: expect.stringMatching(message) } });
  expect(ended.stderr.trimEnd().split('\n').at(-1)).toMatch(/^INVALID_CONFIG: /);
  expect(ended.stderr).not.toMatch(/^\s+at /m);
});

test('a password is not shown', async () => {
  const url = `postgres://app:hunter2@127.0.0.1:${await freePort()}/shop`;

  for (const args of [['inspect', url], [url]]) {
    const { code, stdout, stderr } = await runTenon([...args, '--json']);
    expect(code).toBe(1);
    expect(stdout + stderr).not.toContain('hunter2');
  }
});

test('what a config file logs or leaves running spoils neither the JSON nor the exit', async () => {
  const cwd = projectWith({
    'tenon.config.mjs': `console.log('hello'); setInterval(() => {}, 1000); export default { url: 'sqlite::memory:' };`,
  });

  const ended = await runTenon(['inspect', '--json'], { cwd });

  expect(ended).toMatchObject({ code: 0, stderr: 'hello\n' });
  expect(ended.json()).toMatchObject({ tables: [] });
});

test('a signal ends a command with the code that shells expect', async () => {
  const cwd = projectWith({
    'tenon.config.mjs': `export default { servers: { files: 'sqlite:.' }, tenants: () => new Promise(() => {
      console.log('asking'); setInterval(() => {}, 1000); }) };`,
  });
  const running = await startTenon(['inspect', '--tenant', 'acme', '--json'], { cwd });
  await running.printed(/asking/);

  running.process.kill('SIGINT');

  const ended = await running.ended;
  expect(ended.code).toBe(130);
  expect(ended.json()).toMatchObject({ error: { code: 'QUERY_CANCELLED' } });
});

test('a mistyped SQLite path is reported, and no file is made', async () => {
  const cwd = projectWith({});

  const ended = await runTenon(['inspect', 'sqlite:shpo.db'], { cwd });

  expect(ended).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('shpo.db') });
  expect(existsSync(join(cwd, 'shpo.db'))).toBe(false);
});
