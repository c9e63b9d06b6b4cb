import { type PrivateServer, startPrivateServer } from './private-server';
import { programPath } from './programs';
import { LOOPBACK } from './server-home';

export interface PgBouncerOptions {
  /** Server connections for each database. With the default of 1, every client meets what the last one left behind. */
  readonly poolSize?: number;
}

/** PgBouncer in transaction mode before the whole server of `postgresUrl`. Its own `url` names the same database. */
export function startPgBouncer(postgresUrl: string, { poolSize = 1 }: PgBouncerOptions = {}): Promise<PrivateServer> {
  const upstream = new URL(postgresUrl);
  const quote = (part: string): string => `"${decodeURIComponent(part).replaceAll('"', '""')}"`;

  return startPrivateServer(async (home) => {
    const users = await home.write('users.txt', [`${quote(upstream.username)} ${quote(upstream.password)}`]);
    const config = await home.write('pgbouncer.ini', [
      '[databases]',
      `* = host=${upstream.hostname} port=${upstream.port || 5432}`,
      '[pgbouncer]',
      `listen_addr = ${LOOPBACK}`,
      `listen_port = ${home.port}`,
      'unix_socket_dir =',
      'auth_type = trust',
      `auth_file = ${users}`,
      'pool_mode = transaction',
      `default_pool_size = ${poolSize}`,
    ]);
    return {
      program: programPath('pgbouncer'),
      args: [config],
      ready: /process up/,
      url: Object.assign(new URL(upstream), { host: `${LOOPBACK}:${home.port}` }).href,
    };
  });
}
