import { readFile } from 'node:fs/promises';
import { LOOPBACK, ServerHome } from './server-home';
import { type ServerCommand, ServerProcess } from './server-process';

/** A server on a loopback port that belongs to one test, which may therefore break it. */
export interface PrivateServer {
  /** With the user and the password, and without any TLS setting. */
  readonly url: string;
  readonly port: number;
  /** Its Unix socket as clients name it: a folder for PostgreSQL, a file for MariaDB. */
  readonly socket?: string | undefined;
  /** With `tls`: the certificate to trust, as PEM text and as a file. */
  readonly ca?: string | undefined;
  readonly caFile?: string | undefined;
  /** Ends it as a crash would. */
  readonly kill: () => Promise<void>;
  /** Leaves its connections open and answers nothing, until `thaw`. */
  readonly freeze: () => void;
  readonly thaw: () => void;
  /** Kills it if it runs, and starts it on the same port and files. */
  readonly restart: () => Promise<void>;
  /** Ends it and removes its files. */
  readonly stop: () => Promise<void>;
}

export interface Security {
  /** Refuses TCP connections that do not use TLS. */
  readonly tls?: boolean;
  /** Refuses logins without this password. */
  readonly password?: string;
}

export type ServerPlan = ServerCommand & Pick<PrivateServer, 'url' | 'socket' | 'caFile'>;

export async function startPrivateServer(prepare: (home: ServerHome) => Promise<ServerPlan>): Promise<PrivateServer> {
  const home = await ServerHome.create();
  let running: ServerProcess | undefined;
  const stop = async (): Promise<void> => {
    await running?.quit();
    await home.remove();
  };

  try {
    const plan = await prepare(home);
    const kill = async (): Promise<void> => running?.kill();
    const restart = async (): Promise<void> => {
      await kill();
      running = new ServerProcess(plan, home.spawnOptions);
      await running.ready();
    };
    await restart();
    return {
      url: plan.url,
      port: home.port,
      socket: plan.socket,
      caFile: plan.caFile,
      ca: plan.caFile && (await readFile(plan.caFile, 'utf8')),
      freeze: () => running?.signalAll('SIGSTOP'),
      thaw: () => running?.signalAll('SIGCONT'),
      kill,
      restart,
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** `user:password@127.0.0.1:port`, ready for a URL. */
export function authority(home: ServerHome, user: string, password?: string): string {
  return `${user}${password ? `:${encodeURIComponent(password)}` : ''}@${LOOPBACK}:${home.port}`;
}
