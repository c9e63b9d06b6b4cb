import { bareQuery, startMariadb } from '@tenon/testing/standalone';
import type { Engine } from './engine';
import { Proxy } from './proxy';

export async function startMysqlEngine(): Promise<Engine> {
  const server = await startMariadb({ settings: { innodb_lock_wait_timeout: 5, max_connect_errors: 1_000_000 } });
  const proxy = await Proxy.start(server.url);
  const url = `mysql://app@${proxy.address}`;
  await bareQuery(server.url, "CREATE USER app@'127.0.0.1'; GRANT ALL ON *.* TO app@'127.0.0.1'");

  return {
    name: 'mysql',
    placements: ['database', 'shared'],
    servers: { main: { url } },
    network: { proxy, crash: server.restart },

    async createDatabase(name) {
      await bareQuery(server.url, `CREATE DATABASE ${name}`);
      return `${url}/${name}`;
    },

    query: ({ database }, sql) => bareQuery(`${server.url}/${database}`, sql),

    countSessions: async () =>
      (await bareQuery(server.url, "SELECT id FROM information_schema.processlist WHERE user = 'app'")).length,

    async dropDatabases(prefix) {
      const found = await bareQuery(
        server.url,
        `SELECT schema_name AS name FROM information_schema.schemata WHERE INSTR(schema_name, '${prefix}') = 1`,
      );
      for (const { name } of found) await bareQuery(server.url, `DROP DATABASE ${String(name)}`);
    },

    async stop() {
      await proxy.stop();
      await server.stop();
    },
  };
}
