import SwaggerParser from '@apidevtools/swagger-parser';
import { RequestMethod } from '@nestjs/common';
import { freePort } from '@tenon/testing';
import { expect, test } from 'vitest';
import { TenonAdminModule } from '../admin-module';
import { adminFor, folderWith, ormFor, sqliteFleet, TOKEN } from '../test-support/admin';
import { ROUTES } from './routes';

test('the OpenAPI document is valid, and has every route that the controllers have', async () => {
  const admin = await adminFor(await ormFor({ url: 'sqlite::memory:' }));
  const { paths } = await SwaggerParser.validate((await admin.ask('GET /api/openapi.json')) as never, {
    resolve: { external: false },
  });

  const served = TenonAdminModule.register({ token: TOKEN }).controllers!.flatMap((controller) =>
    Object.getOwnPropertyNames(controller.prototype).flatMap((name) => {
      const [method, path] = ['method', 'path'].map((key) => Reflect.getMetadata(key, controller.prototype[name]));
      if (method === undefined || Array.isArray(path)) return [];
      const parts = `${Reflect.getMetadata('path', controller)}/${path}`.split('/').filter(Boolean);
      return `${RequestMethod[method]} /${parts.join('/').replace(/:(\w+)/g, '{$1}')}`;
    }),
  );
  const described = Object.entries(paths!).flatMap(([path, item]) =>
    Object.keys(item).map((method) => `${method.toUpperCase()} ${path}`),
  );
  expect(described.sort()).toEqual(served.sort());
});

test('every route refuses a query or a body that does not fit, and an unknown name', async () => {
  const admin = await adminFor((await sqliteFleet(['acme'])).orm);
  const invalid = { status: 400, code: 'INVALID_REQUEST' };

  for (const [route, { query, body }] of Object.entries(ROUTES)) {
    const params = ['acme'];
    const queries = [
      { sql: 'SELECT 1' },
      { limit: 0 },
      { limit: 1001 },
      { minutes: 'x' },
      { cursor: '!' },
      { search: ['a', 'b'] },
    ];
    for (const each of query ? queries : [])
      expect(await admin.refusal(route, { params, query: each }), `${route} ${JSON.stringify(each)}`).toMatchObject(
        invalid,
      );
    for (const each of body ? [{ sql: 'SELECT 1' }, []] : [])
      expect(await admin.refusal(route, { params, body: each }), route).toMatchObject(invalid);
    if (route.includes('/:'))
      expect(await admin.refusal(route, { params: ['no/such\0<thing>'] }), route).toMatchObject({
        status: 404,
        code: expect.any(String),
      });
  }
});

test('what never reaches a route is JSON with a code too', async () => {
  const { http } = await adminFor((await sqliteFleet(['acme'])).orm);
  const post = (type: string, body: string) =>
    http.post('/api/migrations/runs').auth(TOKEN, { type: 'bearer' }).type(type).send(body);

  const answers = await Promise.all([
    post('json', '{"tenants": [hunter2'),
    post('json', JSON.stringify({ tenants: ['x'.repeat(600_000)] })),
    post('form', '{"tenants": ["acme"]}'),
    http.get('/api/tenants/%E0%A4%A'),
    http.get('/api/nothing'),
    http.delete('/api/tenants/acme'),
  ]);

  expect(answers.map(({ status, body }) => `${status} ${body.code}`)).toEqual([
    '400 INVALID_REQUEST',
    '413 INVALID_REQUEST',
    '415 INVALID_REQUEST',
    '400 INVALID_REQUEST',
    '404 NOT_FOUND',
    '404 NOT_FOUND',
  ]);
  expect(answers[0].text).not.toContain('hunter2');
});

test('no answer holds a password or a URL, even when everything is down', async () => {
  const down = `127.0.0.1:${await freePort()}`;
  const orm = await ormFor({
    servers: { eu: `postgres://app:hunter2@${down}/postgres` },
    tenants: ['acme', 'bolt'].map((id) => ({ id, database: id })),
    credentials: ({ id }) => {
      if (id === 'bolt') throw new Error(`The vault refused postgres://bolt:hunter2@${down}/bolt`);
      return undefined;
    },
    redis: `redis://:hunter2@${down}`,
    migrations: folderWith({ '001_a.sql': 'SELECT 1' }),
  });
  const admin = await adminFor(orm);

  const calls = Object.keys(ROUTES).flatMap((route) =>
    ['acme', 'bolt'].map((id) => admin.send(route, { params: [id] })),
  );
  const texts = (await Promise.all(calls)).map(({ text }) => text).join('\n');
  expect(texts).toContain('CONNECTION_FAILED');
  expect(texts).not.toMatch(/hunter2|(postgres|redis):\/\//);

  const overview = await admin.ask('GET /api/overview');
  expect(overview).toMatchObject({ tenants: { total: 2 }, jobs: null });
  expect(overview.warnings).toHaveLength(2);
  expect(await admin.refusal('GET /api/tenants/:id/schema', { params: ['acme'] })).toMatchObject({ status: 503 });
});
