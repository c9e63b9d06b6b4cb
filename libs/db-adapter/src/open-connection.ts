import { resolve } from 'node:path';
import { messageOf, quoted, TenonError } from '@tenon/errors';
import type { Connection } from './base/adapter';
import type { Destination } from './base/destination';
import { NO_BORROWER } from './route';
import type { Server } from './server';

/** Logs in and runs the `initCommand`. No step may hold its place in the budget for longer than `connectTimeout`. */
export async function openConnection(server: Server, route: Destination, writes: boolean): Promise<Connection> {
  const { adapter, settings, label } = server;
  const { dbname, username, password, initCommand, connectTimeout } = settings;
  const file = adapter.embedded && route.database !== undefined;
  const database = file ? resolve(dbname!, route.database) : (route.database ?? dbname);
  let connection: Connection | undefined;
  try {
    const own =
      route.credentials && (await within(connectTimeout, 'The credentials hook', route.credentials(route.tenant!)));
    const login = { username: own?.username ?? username, password: own?.password ?? password };
    connection = await adapter.open({ ...settings, ...login, dbname: database }, writes || !file);
    if (initCommand.length > 0) await within(connectTimeout, 'It', initialize(connection, initCommand));
    return connection;
  } catch (cause) {
    await connection?.close();
    if (cause instanceof TenonError) throw cause;
    const what = connection ? 'The initCommand failed on' : 'Cannot connect to';
    const whose = route.tenant === undefined ? '' : ` for tenant ${quoted(route.tenant)}`;
    const remedy = connection ? '' : ' Check that it is there, and that the address, database and login are right.';
    const reason = messageOf(cause).replace(/\.$/, '');
    throw new TenonError('CONNECTION_FAILED', `${what} ${label}${whose}: ${reason}.${remedy}`, { cause });
  }
}

async function initialize(connection: Connection, commands: readonly string[]): Promise<void> {
  for (const sql of commands) await connection.run({ sql, params: [], raw: true }, NO_BORROWER);
  await connection.readServer?.();
}

function within<T>(connectTimeout: number, what: string, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout;
  const late = new Promise<never>((_resolve, reject) => {
    const giveUp = (): void => reject(new Error(`${what} ran past the connectTimeout of ${connectTimeout} ms`));
    timer = setTimeout(giveUp, connectTimeout);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}
