import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { bareQuery, databaseForTest, hasPrivatePostgres, type PrivateServer, startPostgres } from '@tenon/testing';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { fleet, PATIENT } from './test-support/fleet';

const TENANTS = ['a', 'b', 'c', 'd', 'e', 'f'];
const times = <T>(count: number, make: (at: number) => T) => Array.from({ length: count }, (_, at) => make(at));
const codeOf = (work: Promise<unknown>) =>
  work.then(
    () => 'ok',
    (error) => error.code,
  );
const queued = () => new Promise(setImmediate);

describe.skipIf(!hasPrivatePostgres)('on PostgreSQL', () => {
  let server: PrivateServer;
  let url: string;
  beforeAll(async () => {
    server = await startPostgres();
    url = server.url;
    for (const name of TENANTS) await bareQuery(url, `CREATE DATABASE ${name} STRATEGY file_copy`);
  });
  afterAll(() => server?.stop());

  test('a server that refuses a fourth connection is never asked for one', async () => {
    await bareQuery(url, 'CREATE ROLE three LOGIN CONNECTION LIMIT 3');
    const { ask } = await fleet({ url, username: 'three', maxConnections: 3, acquireTimeout: 50_000 }, [
      ...TENANTS,
      'missing',
    ]);
    const tenantAt = (at: number) => (at % 20 === 0 ? 'missing' : TENANTS[at % TENANTS.length]!);
    const request = (at: number) =>
      ask(tenantAt(at), 'SELECT current_database()').catch((error) =>
        /"missing" does not exist/.test(error.message) ? 'missing' : error,
      );
    const client = async (first: number) => {
      for (let at = first; at < 240; at += 40) expect(await request(at)).toBe(tenantAt(at));
    };

    await Promise.all(times(40, client));
  });

  test('a new connection serves the statements that follow, before it makes way', async () => {
    const { orm, ask } = await fleet({ url, maxConnections: 1 }, TENANTS);
    let logins = 0;
    orm.on('afterConnect', () => void logins++);
    await Promise.all(TENANTS.map(async (tenant) => [await ask(tenant), await ask(tenant), await ask(tenant)]));
    expect(logins).toBeLessThan(2 * TENANTS.length);
  });

  test('the longest idle connection makes way, and idle tenants end up with none', async () => {
    const open = async () =>
      (await bareQuery(url, "SELECT datname FROM pg_stat_activity WHERE application_name = 'tenon' ORDER BY 1")).map(
        (row) => row.datname,
      );
    const kept = await fleet({ url, maxConnections: 2, persistent: true }, TENANTS);
    for (const tenant of ['a', 'b', 'a', 'c']) await kept.ask(tenant);
    expect(await open()).toEqual(['a', 'c']);
    await kept.orm.close();

    const { ask } = await fleet({ url, idleTimeout: 20 }, TENANTS);
    await Promise.all(TENANTS.map((tenant) => ask(tenant)));
    await expect.poll(open, PATIENT).toEqual([]);
  });

  test.each([
    ['a database', ['a', 'b']],
    ['a schema', ['a', 'b'].map((id) => ({ id, database: 'a', schema: id }))],
  ])('a tenant with %s does not wait for the whole backlog of a busy one', async (_placement, tenants) => {
    const { ask, hold } = await fleet({ url, maxConnections: 1, acquireTimeout: 50_000 }, tenants);
    const release = await hold('a');
    let served = 0;
    const backlog = times(300, () => ask('a').then(() => served++));
    await queued();
    const servedBefore = ask('b').then(() => served);
    await queued();

    await release();
    expect(await servedBefore).toBeLessThan(20);
    await Promise.all(backlog);
  });

  test('a free connection goes to the tenant that holds fewer, so slow work cannot crowd out quick work', async () => {
    const { ask, hold } = await fleet({ url, maxConnections: 2 }, TENANTS);
    const [first, second] = [await hold('a'), await hold('a')];
    const third = hold('a');
    const quick = times(40, () => ask('b'));
    await queued();

    await first();
    expect(await Promise.all(quick)).toHaveLength(40);
    await Promise.all([second(), (await third)()]);
  });

  test('a missing database costs its callers one attempt, and they do not queue for another', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => void vi.useRealTimers());
    let attempts = 0;
    const credentials = ({ id }: { id: string }) => void (id === 'late' && attempts++);
    const { ask, hold } = await fleet({ url, maxConnections: 1, acquireTimeout: 50_000 }, ['a', 'late'], {
      credentials,
    });
    const failures = await Promise.allSettled(times(50, () => ask('late')));
    expect(failures).toMatchObject(
      Array(50).fill({ reason: { code: 'CONNECTION_FAILED', message: expect.stringContaining('tenant "late"') } }),
    );
    expect(attempts).toBe(1);

    const holding = hold('a');
    await queued();
    expect([await codeOf(ask('late')), attempts]).toEqual(['CONNECTION_FAILED', 1]);
    await (
      await holding
    )();
    await bareQuery(url, 'CREATE DATABASE late STRATEGY file_copy');
    expect(await ask('late')).toBe(1);
  });

  test('a database that does not answer ties up one connection, and the others go on', async () => {
    let answer!: () => void;
    const stuck = new Promise<undefined>((resolve) => (answer = () => resolve(undefined)));
    const credentials = ({ id }: { id: string }) => (id === 'b' ? stuck : undefined);
    const { ask } = await fleet({ url, maxConnections: 2, connectTimeout: 50_000 }, TENANTS, { credentials });
    const waiting = times(20, () => ask('b'));
    await queued();

    expect(await Promise.all(['a', 'c', 'a'].map((tenant) => ask(tenant)))).toEqual([1, 1, 1]);
    answer();
    expect(await Promise.all(waiting)).toEqual(Array(20).fill(1));
  });

  test('a wait that runs out names who holds the connections', async () => {
    const { ask, hold } = await fleet({ url, maxConnections: 3, acquireTimeout: 300 }, TENANTS);
    const releases = [await hold('b'), await hold('a'), await hold('a')];

    await expect(ask('c')).rejects.toMatchObject({
      code: 'POOL_TIMEOUT',
      message: expect.stringMatching(/server "eu".*2 by tenant "a" in transactions .*1 by tenant "b" in transactions/),
    });
    await Promise.all(releases.map((release) => release()));
    expect(await ask('c')).toBe(1);
  });

  test('the queue holds 10,000, and a tenant that fills it does not keep another out', async () => {
    const { orm, ask, hold } = await fleet({ url, maxConnections: 1, acquireTimeout: 50_000 }, TENANTS);
    const release = await hold('a');
    const backlog = times(10_001, () => codeOf(ask('a')));
    expect(await backlog[10_000]).toBe('LIMIT_EXCEEDED');

    const other = ask('b');
    expect(await backlog[9999]).toBe('LIMIT_EXCEEDED');
    await release();
    expect([await backlog[0], await other]).toEqual(['ok', 1]);
    await orm.close();
    expect(new Set(await Promise.all(backlog.slice(0, 9999)))).toEqual(new Set(['ok', 'CONNECTION_FAILED']));
  });

  test('a signal takes a caller out of the queue, and its statement is never sent', async () => {
    const { orm, ask, hold } = await fleet({ url, maxConnections: 1 }, TENANTS);
    const release = await hold('a');
    const controller = new AbortController();
    const waiting = codeOf(
      orm.withTenant('b', () => orm.db.execute('CREATE TABLE item (id int)', [], { signal: controller.signal })),
    );
    await queued();

    controller.abort();
    expect(await waiting).toBe('QUERY_CANCELLED');
    await release();
    expect(await ask('b', "SELECT to_regclass('item')")).toBeNull();
  });
});

test.skipIf(!existsSync('/proc/self/fd'))('SQLite files fall under the same budget', async () => {
  const { serverUrl } = await databaseForTest('sqlite');
  const folder = serverUrl.slice('sqlite:'.length);
  const files = times(30, (at) => `t${at}`);
  for (const file of files) await bareQuery(`${serverUrl}/${file}`, `CREATE TABLE item AS SELECT '${file}' AS name`);
  const { orm, ask } = await fleet({ url: serverUrl, maxConnections: 3 }, [...files, 'missing']);
  const handles = () =>
    readdirSync('/proc/self/fd')
      .flatMap((fd) => (existsSync(`/proc/self/fd/${fd}`) ? readlinkSync(`/proc/self/fd/${fd}`) : []))
      .filter((path) => path.startsWith(folder) && /\/t\d+$/.test(path)).length;
  let most = 0;
  orm.on('afterConnect', () => (most = Math.max(most, handles())));

  const requests = [...files, ...files];
  expect(await Promise.all(requests.map((tenant) => ask(tenant, 'SELECT name FROM item')))).toEqual(requests);
  expect(most).toBe(3);
  expect([await codeOf(ask('missing')), existsSync(`${folder}/missing`)]).toEqual(['CONNECTION_FAILED', false]);
  await orm.close();
  expect(handles()).toBe(0);
});
