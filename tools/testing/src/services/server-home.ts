import { execFile } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { chown, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { programPath } from './programs';

export const LOOPBACK = '127.0.0.1';

/** Database servers refuse to run as root, so root runs them as "nobody". */
const ACCOUNT = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

/** The folder and the port of one private server. */
export class ServerHome {
  private constructor(
    readonly folder: string,
    readonly port: number,
  ) {}

  static async create(): Promise<ServerHome> {
    const folder = await mkdtemp(join(tmpdir(), 'tenon-server-'));
    if (ACCOUNT) await chown(folder, ACCOUNT.uid, ACCOUNT.gid);
    return new ServerHome(folder, await freePort());
  }

  get spawnOptions(): { cwd: string; env: NodeJS.ProcessEnv; uid?: number; gid?: number } {
    return { cwd: this.folder, env: { PATH: process.env.PATH, LC_ALL: 'C' }, ...ACCOUNT };
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  async write(name: string, lines: string[]): Promise<string> {
    await writeFile(this.path(name), `${lines.join('\n')}\n`);
    return this.path(name);
  }

  async run(program: string, args: string[]): Promise<void> {
    await promisify(execFile)(program, args, this.spawnOptions);
  }

  /** A self-signed certificate for `localhost` and the loopback address. */
  async certificate(): Promise<{ cert: string; key: string }> {
    const [cert, key] = [this.path('server.crt'), this.path('server.key')];
    await this.run(programPath('openssl'), [
      ...['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-days', '2', '-subj', '/CN=localhost'],
      ...['-addext', `subjectAltName=DNS:localhost,IP:${LOOPBACK}`, '-out', cert, '-keyout', key],
    ]);
    return { cert, key };
  }

  remove(): Promise<void> {
    return rm(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** Below the range that the system gives to outgoing connections, so that none takes it while its server is down. */
export async function freePort(): Promise<number> {
  for (let attempt = 0; attempt < 100; attempt++) {
    const port = randomInt(20_000, 32_000);
    if (await canListen(port)) return port;
  }
  throw new Error('Found no free port between 20000 and 32000.');
}

function canListen(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const listener = createServer().once('error', () => resolve(false));
    listener.listen(port, LOOPBACK, () => listener.close(() => resolve(true)));
  });
}
