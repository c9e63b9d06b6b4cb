import { escape } from 'mysql2';
import { authority, type PrivateServer, type Security, startPrivateServer } from './private-server';
import { programPath } from './programs';
import { LOOPBACK } from './server-home';

export interface MariadbOptions extends Security {
  /** Server settings, such as `{ max_connections: 30 }`. */
  readonly settings?: Readonly<Record<string, string | number>>;
}

export function startMariadb({ tls, password, settings }: MariadbOptions = {}): Promise<PrivateServer> {
  return startPrivateServer(async (home) => {
    const storage = ['--no-defaults', `--datadir=${home.path('data')}`, '--innodb-log-file-size=16M'];
    await home.run(programPath('mariadbInstall'), [
      ...storage,
      ...['--auth-root-authentication-method=normal', '--skip-test-db', '--skip-name-resolve'],
    ]);

    const certificate = tls ? await home.certificate() : undefined;
    const socket = home.path('mariadb.sock');
    const setPassword = (host: string): string => `ALTER USER root@'${host}' IDENTIFIED BY ${escape(password)};`;
    const allSettings = {
      port: home.port,
      bind_address: LOOPBACK,
      socket,
      tmpdir: home.folder,
      skip_name_resolve: 'ON',
      character_set_server: 'utf8mb4',
      // Written at each commit but not synced: survives a kill of the process.
      innodb_flush_log_at_trx_commit: 2,
      ...(password && { init_file: await home.write('init.sql', [LOOPBACK, 'localhost'].map(setPassword)) }),
      ...(certificate && { ssl_cert: certificate.cert, ssl_key: certificate.key, require_secure_transport: 'ON' }),
      ...settings,
    };
    return {
      program: programPath('mariadb'),
      args: [...storage, ...Object.entries(allSettings).map(([name, value]) => `--${name}=${value}`)],
      ready: /ready for connections/,
      url: `mysql://${authority(home, 'root', password)}`,
      socket,
      caFile: certificate?.cert,
    };
  });
}
