import { authority, type PrivateServer, type Security, startPrivateServer } from './private-server';
import { programPath } from './programs';
import { LOOPBACK } from './server-home';

export interface PostgresOptions extends Security {
  /** Server settings, such as `{ max_connections: 30 }`. */
  readonly settings?: Readonly<Record<string, string | number>>;
}

export function startPostgres({ tls, password, settings }: PostgresOptions = {}): Promise<PrivateServer> {
  return startPrivateServer(async (home) => {
    const data = home.path('data');
    const method = password ? 'scram-sha-256' : 'trust';
    await home.run(programPath('initdb'), [
      ...['-D', data, '-U', 'postgres', '-E', 'UTF8', '--no-locale', '--no-sync', `--auth=${method}`],
      ...(password ? [`--pwfile=${await home.write('password', [password])}`] : []),
    ]);

    const certificate = tls ? await home.certificate() : undefined;
    const allSettings = {
      port: home.port,
      listen_addresses: LOOPBACK,
      unix_socket_directories: home.folder,
      hba_file: await home.write('hba.conf', [
        `local all all ${method}`,
        `${tls ? 'hostssl' : 'host'} all all ${LOOPBACK}/32 ${method}`,
      ]),
      fsync: 'off',
      // In the data folder, where a killed server's segments are removed with the rest.
      dynamic_shared_memory_type: 'mmap',
      ...(certificate && { ssl: 'on', ssl_cert_file: certificate.cert, ssl_key_file: certificate.key }),
      ...settings,
    };
    return {
      program: programPath('postgres'),
      args: ['-D', data, ...Object.entries(allSettings).map(([name, value]) => `--${name}=${value}`)],
      ready: /ready to accept connections/,
      quitSignal: 'SIGQUIT',
      url: `postgres://${authority(home, 'postgres', password)}/postgres`,
      socket: home.folder,
      caFile: certificate?.cert,
    };
  });
}
