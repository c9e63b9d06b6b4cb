import { bareQuery, startPostgres } from '@tenon/testing/standalone';
import type { Engine } from './engine';
import { Proxy } from './proxy';

export async function startPostgresEngine(): Promise<Engine> {
  const server = await startPostgres({
    settings: { deadlock_timeout: '40ms', max_connections: 200, max_wal_size: '128MB' },
  });
  const proxy = await Proxy.start(server.url);
  const urlOf = (database: string): string => `postgres://app@${proxy.address}/${database}`;
  // Not a superuser, to whom row-level security would not apply.
  await bareQuery(server.url, 'CREATE ROLE app LOGIN CREATEDB');

  return {
    name: 'postgres',
    placements: ['database', 'schema', 'shared', 'secured'],
    servers: { main: { url: urlOf('postgres') }, secured: { url: urlOf('postgres'), rowSecurity: true } },
    network: { proxy, crash: server.restart },

    async createDatabase(name) {
      await bareQuery(server.url, `CREATE DATABASE ${name} OWNER app`);
      return urlOf(name);
    },

    query: ({ database, schema = 'public' }, sql) =>
      bareQuery(new URL(database, server.url).href, `SET search_path = ${schema}; ${sql}`),

    countSessions: async () =>
      (await bareQuery(server.url, "SELECT FROM pg_stat_activity WHERE usename = 'app'")).length,

    async dropDatabases(prefix) {
      const found = await bareQuery(
        server.url,
        `SELECT datname FROM pg_database WHERE starts_with(datname, '${prefix}')`,
      );
      for (const { datname } of found) await bareQuery(server.url, `DROP DATABASE ${String(datname)} WITH (FORCE)`);
    },

    async stop() {
      await proxy.stop();
      await server.stop();
    },
  };
}
