import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createOrm, type Orm, type OrmOptions } from '@tenon/orm';
import { RedisLink } from '@tenon/redis';
import { bareQuery, servers, uniqueName } from '@tenon/testing';
import supertest from 'supertest';
import { expect, onTestFinished } from 'vitest';
import type { Routes } from '../api/contract';
import { ROUTES } from '../api/routes';
import { startAdmin, type StartOptions } from '../start-admin';

export const TOKEN = 'a-token-for-everything';
export const READ_ONLY_TOKEN = 'a-token-for-looking';
export const NOTES = 'CREATE TABLE note (id INTEGER PRIMARY KEY, body VARCHAR(80) NOT NULL)';

/** A folder with these files, removed when the test ends. */
export function folderWith(files: Record<string, string> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), 'tenon-admin-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export async function ormFor(options: OrmOptions): Promise<Orm> {
  const orm = await createOrm(options);
  onTestFinished(() => orm.close());
  return orm;
}

/** Options for the shared Redis, under a prefix whose keys are removed when the test ends. */
export function ownRedis() {
  const prefix = uniqueName();
  const link = new RedisLink(servers.redis!, { prefix, timeout: 20_000 });
  const keys = () => link.runOrFail((redis) => redis.keys(link.key('*')));
  onTestFinished(async () => {
    for (const key of await keys()) await link.runOrFail((redis) => redis.del(key));
    await link.close();
  });
  return { options: { redis: servers.redis!, metadata: { prefix } }, link, keys };
}

/** SQLite tenants in a registry, each with the first migration's table. */
export async function sqliteFleet(ids: string[], more: OrmOptions = {}) {
  const folder = folderWith({ 'migrations/001_notes.sql': NOTES });
  const options: OrmOptions = {
    servers: { files: `sqlite:${folder}` },
    tenants: { registry: `sqlite:${join(folder, 'registry.db')}` },
    migrations: join(folder, 'migrations'),
    ...more,
  };
  const orm = await ormFor(options);
  for (const id of ids) await orm.tenants.add({ id, database: `${id}.db` });
  return {
    orm,
    options,
    folder,
    bare: (id: string, sql: string) => bareQuery(`sqlite:${join(folder, `${id}.db`)}`, sql),
  };
}

interface Call {
  params?: string[];
  query?: object;
  body?: object;
}

export function pathOf(route: string, params: string[] = []): string {
  const left = [...params];
  return route.split(' ')[1]!.replace(/:\w+/g, () => encodeURIComponent(left.shift() ?? 'x'));
}

export async function adminFor(orm: Orm, options: StartOptions = {}) {
  const admin = await startAdmin(orm, { token: TOKEN, readOnlyToken: READ_ONLY_TOKEN, ...options });
  onTestFinished(() => admin.close());

  const send = (route: string, { params, query = {}, body = {} }: Call = {}, token: string | null = TOKEN) => {
    const path = pathOf(route, params);
    const request = route.startsWith('GET')
      ? supertest(admin.url).get(path)
      : supertest(admin.url).post(path).send(body);
    return (token === null ? request : request.auth(token, { type: 'bearer' })).query(query);
  };

  /** The answer, which must have the status and the shape that the OpenAPI document promises. */
  const ask = async <Route extends keyof Routes>(route: Route, call?: Call): Promise<Routes[Route]['answer']> => {
    const { status, body, text, type } = await send(route, call);
    const answer = type === 'text/plain' ? text : body;
    expect(status, text).toBe(ROUTES[route].status ?? 200);
    expect(ROUTES[route].answer.parse(answer)).toEqual(answer);
    return answer;
  };

  /** The status, code and message of a request that fails. */
  const refusal = async (route: string, call?: Call, token?: string | null) => {
    const { status, body } = await send(route, call, token);
    return { ...body, status };
  };
  return { ...admin, http: supertest(admin.url), send, ask, refusal };
}
