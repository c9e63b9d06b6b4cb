import { hasCode, TenonError } from '@tenon/errors';
import type { Connection } from './adapter';
import type { Cancellation } from './statement';

/** How long a server has to act on a cancel before its connection is closed instead. */
const CANCEL_GRACE_MS = 2000;

export const aborted = ({ reason }: AbortSignal): TenonError =>
  hasCode(reason, 'QUERY_CANCELLED')
    ? reason
    : new TenonError('QUERY_CANCELLED', 'The statement was cancelled by its signal.', { cause: reason });

export const timedOut = (timeout: number): TenonError =>
  new TenonError('QUERY_CANCELLED', `The statement ran past its timeout of ${timeout} ms, and was stopped.`);

/** Calls `stop` once, when the time is up or the signal fires. Returns a function that stops watching. */
export function onCancel({ timeout, signal }: Cancellation, stop: (reason: TenonError) => void): () => void {
  const stopWatching = (): void => {
    clearTimeout(timer);
    signal?.removeEventListener('abort', onAbort);
  };
  const fire = (reason: TenonError): void => {
    stopWatching();
    stop(reason);
  };
  const onAbort = (): void => fire(aborted(signal!));
  const timer = timeout === undefined ? undefined : setTimeout(() => fire(timedOut(timeout)), timeout);
  if (signal?.aborted) onAbort();
  else signal?.addEventListener('abort', onAbort);
  return stopWatching;
}

/** Asks the server to stop the running statement, and waits at most `CANCEL_GRACE_MS` for the request to go through. */
export function cancelNow(connection: Connection): Promise<unknown> {
  let grace: NodeJS.Timeout;
  const late = new Promise((resolve) => (grace = setTimeout(resolve, CANCEL_GRACE_MS)));
  return Promise.race([late, connection.cancel?.().catch(() => undefined)]).finally(() => clearTimeout(grace));
}

/**
 * Runs `send`, and cancels its statement on the server if the timeout passes or the signal fires.
 * @param isFinal Whether a result that arrived despite the cancel must still be returned.
 */
export async function cancellable<T>(
  connection: Connection,
  limits: Cancellation,
  send: () => Promise<T>,
  isFinal: (outcome: T) => boolean,
): Promise<T> {
  if (limits.signal?.aborted) throw aborted(limits.signal);
  let reason: TenonError | undefined;
  let stopping: Promise<unknown> | undefined;
  let grace: NodeJS.Timeout | undefined;
  const stopWatching = onCancel(limits, (why) => {
    reason = why;
    const cutOff = new Promise((resolve) => (grace = setTimeout(() => resolve(connection.close()), CANCEL_GRACE_MS)));
    stopping = Promise.race([cutOff, connection.cancel?.().catch(() => connection.close()) ?? connection.close()]);
  });
  try {
    const outcome = await send();
    if (reason && !isFinal(outcome)) throw reason;
    return outcome;
  } catch (error) {
    throw reason ?? error;
  } finally {
    stopWatching();
    // A cancel still on its way would stop the next statement instead.
    await stopping;
    clearTimeout(grace);
  }
}
