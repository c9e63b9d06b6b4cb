import { existsSync } from 'node:fs';
import { Redis } from 'ioredis';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { bareQuery } from '../bare-driver';
import * as services from './index';

const password = `p@ss#w'o%r/d`;

async function forTest(starting: Promise<services.PrivateServer>): Promise<services.PrivateServer> {
  const server = await starting;
  onTestFinished(server.stop);
  return server;
}

test.skipIf(!services.hasPrivatePostgres)('a killed PostgreSQL comes back with what it had committed', async () => {
  const server = await forTest(services.startPostgres());
  await bareQuery(server.url, 'CREATE TABLE kept AS SELECT 7 AS n');

  await server.kill();
  await expect(bareQuery(server.url, 'SELECT 1')).rejects.toMatchObject({ code: 'ECONNREFUSED' });

  await server.restart();
  expect(await bareQuery(server.url, 'SELECT n FROM kept')).toEqual([{ n: 7 }]);

  await server.stop();
  expect(existsSync(server.socket!)).toBe(false);
});

test.skipIf(!services.hasPrivatePostgres || !services.hasTls)('PostgreSQL can demand TLS and a password', async () => {
  const { url, ca } = await forTest(services.startPostgres({ tls: true, password }));
  const login = async (connectionString: string, ssl: pg.ClientConfig['ssl']) => {
    const client = new pg.Client({ connectionString, ssl });
    await client.connect();
    await client.end();
  };

  await expect(login(url, { ca })).resolves.toBeUndefined();
  await expect(login(url, false)).rejects.toThrow('no encryption');
  await expect(login(url.replace('@', 'x@'), { ca })).rejects.toThrow('password authentication failed');
});

test.skipIf(!services.hasPrivateMariadb || !services.hasTls)('MariaDB can demand TLS and a password', async () => {
  const { url, ca, restart } = await forTest(services.startMariadb({ tls: true, password }));
  const login = async (options: mysql.ConnectionOptions) => (await mysql.createConnection(options)).end();
  await restart();

  await expect(login({ uri: url, ssl: { ca } })).resolves.toBeUndefined();
  await expect(login({ uri: url })).rejects.toThrow(/Access denied|insecure transport/);
  await expect(login({ uri: url.replace('@', 'x@'), ssl: { ca } })).rejects.toThrow('Access denied');
});

test.skipIf(!services.hasPrivateRedis)('a frozen Redis answers again once it is thawed', async () => {
  const server = await forTest(services.startRedis());
  const redis = new Redis(server.url, { commandTimeout: 1000 });
  onTestFinished(() => redis.disconnect());
  await redis.set('kept', 'yes');

  server.freeze();
  await expect(redis.get('kept')).rejects.toThrow('timed out');

  server.thaw();
  await expect.poll(() => redis.get('kept'), { timeout: 30_000 }).toBe('yes');
});

test.skipIf(!services.hasPgBouncer || !services.hasPrivatePostgres)(
  'PgBouncer hands one server connection from client to client',
  async () => {
    const postgres = await forTest(services.startPostgres({ password }));
    const { url } = await forTest(services.startPgBouncer(postgres.url));

    await bareQuery(url, "SET search_path = 'left_behind'");

    expect(await bareQuery(url, 'SHOW search_path')).toEqual([{ search_path: 'left_behind' }]);
  },
);
