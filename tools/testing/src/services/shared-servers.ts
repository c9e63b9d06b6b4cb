import { Redis } from 'ioredis';
import { bareQuery } from '../bare-driver';
import { startMariadb } from './mariadb';
import { startPostgres } from './postgres';
import type { PrivateServer } from './private-server';
import { hasPrivateMariadb, hasPrivatePostgres, hasPrivateRedis } from './programs';
import { startRedis } from './redis';

/** A server that all test files use at once, and the ways to come by it. */
export interface SharedServer {
  readonly name: string;
  readonly variable: string;
  readonly usualUrl: string;
  /** Rejects unless the server lets us in. */
  readonly greet: (url: string) => Promise<unknown>;
  /** Absent when the server's program is not installed. */
  readonly start: (() => Promise<PrivateServer>) | undefined;
  readonly debianPackage: string;
}

export const SHARED_SERVERS: readonly SharedServer[] = [
  {
    name: 'PostgreSQL',
    variable: 'TENON_TEST_POSTGRES',
    usualUrl: 'postgres://postgres@127.0.0.1:5432/postgres',
    greet: (url) => bareQuery(url, 'SELECT 1'),
    start: hasPrivatePostgres ? startPostgres : undefined,
    debianPackage: 'postgresql',
  },
  {
    name: 'MySQL or MariaDB',
    variable: 'TENON_TEST_MYSQL',
    usualUrl: 'mysql://root@127.0.0.1:3306',
    greet: (url) => bareQuery(url, 'SELECT 1'),
    start: hasPrivateMariadb ? startMariadb : undefined,
    debianPackage: 'mariadb-server',
  },
  {
    name: 'Redis',
    variable: 'TENON_TEST_REDIS',
    usualUrl: 'redis://127.0.0.1:6379',
    greet: pingRedis,
    start: hasPrivateRedis ? startRedis : undefined,
    debianPackage: 'redis-server',
  },
];

function pingRedis(url: string): Promise<unknown> {
  const redis = new Redis(url, { retryStrategy: () => null, commandTimeout: 5000 });
  return new Promise((resolve, reject) => {
    redis.on('error', reject).ping().then(resolve, reject);
  }).finally(() => redis.disconnect());
}

/** The server that the environment names, else the one on the usual port, else a throwaway, else nothing. */
export async function obtainServer(
  server: SharedServer,
  env: NodeJS.ProcessEnv,
): Promise<{ url: string; stop?: () => Promise<void> } | undefined> {
  const named = env[server.variable];
  if (named) {
    await server.greet(named).catch((cause: unknown) => {
      throw new Error(`${server.variable} names a server that cannot be used. Correct it, or unset it.`, { cause });
    });
    return { url: named };
  }
  return server.greet(server.usualUrl).then(
    () => ({ url: server.usualUrl }),
    () => server.start?.(),
  );
}
