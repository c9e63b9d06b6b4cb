import { quoted, TenonError } from '@tenon/errors';
import type { PooledConnection } from './pooled';

const MOST_HOLDERS_NAMED = 5;

export function poolTimeout(
  server: string,
  waited: number,
  borrowed: readonly PooledConnection[],
  capacity: number,
): TenonError {
  const byHolder = new Map<string, PooledConnection[]>();
  for (const pooled of borrowed) {
    const { tenant } = pooled.route;
    const holder = `${tenant === undefined ? '' : `tenant ${quoted(tenant)} in `}${pooled.purpose}s`;
    byHolder.set(holder, [...(byHolder.get(holder) ?? []), pooled]);
  }
  const holders = [...byHolder]
    .sort(([, a], [, b]) => b.length - a.length)
    .slice(0, MOST_HOLDERS_NAMED)
    .map(([holder, held]) => {
      const longest = Date.now() - Math.min(...held.map(({ since }) => since));
      return `${held.length} by ${holder} (for up to ${longest} ms)`;
    });
  return new TenonError(
    'POOL_TIMEOUT',
    `No connection to ${server} came free in ${waited} ms. Of its ${capacity}, held: ${holders.join(', ') || 'none, but some are still opening'}. ` +
      'End transactions and streams sooner, or raise maxConnections or acquireTimeout.',
  );
}

export const onlyConnectionHeld = (server: string, { purpose }: PooledConnection): TenonError =>
  new TenonError(
    'POOL_TIMEOUT',
    `The only connection to ${server} is held by a ${purpose} that is standing still, and may be waiting for this very call. ` +
      `Make the call through the transaction or after the ${purpose} has ended, or raise maxConnections.`,
  );

export const queueFull = (server: string, waiting: number): TenonError =>
  new TenonError(
    'LIMIT_EXCEEDED',
    `${waiting} callers are already waiting for a connection to ${server}. Send less at once, or raise maxWaiting or maxConnections.`,
  );

export const closed = (): TenonError =>
  new TenonError('CONNECTION_FAILED', 'The database has been closed. Await all work before calling close().');
