import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { LIMITS } from '@tenon/errors';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { loadConfig } from './load-config';
import { folderWith, optionsOf, refusalOf } from './test-support/config-folder';

const json = (content: unknown) => ({ 'tenon.config.json': JSON.stringify(content) });

afterEach(() => void vi.unstubAllEnvs());

describe.each([
  ['ini', '[database]\npassword = é#1;@%\n'],
  ['json', '{\n"$schema": "x", // for editors\n"database": { "password": "é#1;@%", },\n}'],
  ['ts', 'const password: string = "é#1;@%";\nexport default { database: { password } };'],
  ['mjs', 'const password = await "é#1;@%";\nexport default async () => ({ database: { password } });'],
  ['js', 'module.exports = {\ndatabase: { password: "é#1;@%" } };'],
])('tenon.config.%s', (extension, text) => {
  test.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark and CRLF', Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['big-endian UTF-16 with no mark', Buffer.from(text, 'utf16le').swap16()],
  ])('is read from %s', async (_encoding, bytes) => {
    expect(await optionsOf({ [`tenon.config.${extension}`]: bytes })).toEqual({ database: { password: 'é#1;@%' } });
  });

  test('is refused in a code page', async () => {
    expect(await refusalOf({ [`tenon.config.${extension}`]: Buffer.from(text, 'latin1') })).toContain('as UTF-8');
  });
});

test('variables come from the environment, then from .env, which leaves the environment alone', async () => {
  vi.stubEnv('SHOP_HOST', 'from-environment');
  const options = await optionsOf({
    '.env': '\uFEFFSHOP_HOST=from-file\r\nexport SHOP_PASSWORD=a#b"${c}/%41 # rotated\r\nSHOP_EMPTY=',
    ...json({
      host: '${SHOP_HOST}',
      password: '${SHOP_PASSWORD}',
      port: '${SHOP_PORT:-5432}',
      schema: '${SHOP_EMPTY}$${SHOP_HOST}$1',
      url: 'postgres://${SHOP_USER:-app}:${SHOP_PASSWORD}@${SHOP_HOST}/shop',
    }),
  });

  expect(options).toEqual({
    host: 'from-environment',
    password: 'a#b"${c}/%41',
    port: '5432',
    schema: '${SHOP_HOST}$1',
    url: 'postgres://app:a%23b%22%24%7Bc%7D%2F%2541@from-environment/shop',
  });
  expect(process.env).not.toHaveProperty('SHOP_PASSWORD');
});

test('files and the migrations folder are relative to the config, and databases on servers are left alone', async () => {
  const folder = folderWith(
    json({
      migrations: 'db/migrations',
      database: { adapter: 'SQLite3', options: { dbname: 'main.db' } },
      servers: {
        files: { url: 'sqlite:tenants' },
        memory: 'sqlite::memory:',
        eu: { adapter: 'postgres', dbname: 'shop' },
      },
      tenants: { registry: 'sqlite://./registry.db' },
    }),
  );

  expect(await loadConfig(join(folder, 'tenon.config.json'))).toEqual({
    path: join(folder, 'tenon.config.json'),
    folder,
    options: {
      migrations: join(folder, 'db/migrations'),
      database: { adapter: 'SQLite3', options: { dbname: join(folder, 'main.db') } },
      servers: {
        files: { url: `sqlite:${join(folder, 'tenants')}` },
        memory: 'sqlite::memory:',
        eu: { adapter: 'postgres', dbname: 'shop' },
      },
      tenants: { registry: `sqlite:${join(folder, 'registry.db')}` },
    },
  });
});

test.each([
  [{}, 'There is no tenon.config.{ts,js,mjs,json,ini}'],
  [{ ...json({}), 'tenon.config.ini': '' }, 'several config files'],
  [{ 'tenon.config.json': '' }, 'holds no options'],
  [json(['s3cret']), 'not an array'],
  [json({ url: 'postgres://app:s3cret@${SHOP_UNSET}/shop' }), 'line 1: the variable SHOP_UNSET is not set'],
  [{ 'tenon.config.json': '{\n"password": s3cret }' }, 'line 2, column 13: this is not JSON'],
  [{ 'tenon.config.json': '{ "password": "s3cret",\n"password": "" }' }, 'line 2: "password" is given twice'],
])('%j is refused with its cause', async (files, message) => {
  expect(await refusalOf(files)).toContain(message);
});

test('a file that is absent or of another kind is refused', async () => {
  const cwd = folderWith({ 'shop.yaml': 'url: x' });

  await expect(loadConfig('shop.ini', { cwd })).rejects.toThrow(`${join(cwd, 'shop.ini')} does not exist`);
  await expect(loadConfig('shop.yaml', { cwd })).rejects.toThrow('ends in one of .ts');
});

test('a file past a limit is refused', async () => {
  const cwd = folderWith(json({}));
  truncateSync(join(cwd, 'tenon.config.json'), LIMITS.configSize + 1);

  await expect(loadConfig(undefined, { cwd })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  expect(await refusalOf({ 'tenon.config.json': '['.repeat(100_000) }, 'LIMIT_EXCEEDED')).toContain('nesting');
});
