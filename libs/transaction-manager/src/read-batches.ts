import {
  type Batch,
  type Cursor,
  onCancel,
  type QueryWatch,
  type Route,
  type Server,
  type Statement,
} from '@tenon/db-adapter';
import { hasCode } from '@tenon/errors';

const BATCH_SIZE = 1000;

/**
 * Reads a cursor to its end, or until the reader leaves. It is closed before the last batch is handed over. The
 * statement's timeout and signal cover the whole stream, and free its connection even while nobody is reading.
 */
export async function* readBatches(
  statement: Statement,
  open: (statement: Statement) => Promise<Cursor>,
  watch: QueryWatch | undefined,
): AsyncGenerator<Batch, void> {
  let cursor: Cursor | undefined;
  let ending: Promise<void> | undefined;
  let paused = false;
  let rowCount = 0;
  let last: Batch | undefined;

  const finish = async (): Promise<void> => {
    await cursor?.close().catch((error: unknown) => {
      watch?.fail(error);
      throw error;
    });
    watch?.finish(rowCount);
  };
  const fail = async (error: unknown): Promise<void> => {
    watch?.fail(error);
    await cursor?.close().catch(() => undefined);
  };
  const stop = statement.timeout === undefined && !statement.signal ? undefined : new AbortController();
  const callOff = onCancel(statement, (reason) => {
    stop!.abort(reason);
    if (paused) ending = fail(reason);
  });

  try {
    await watch?.ask();
    cursor = await open({ ...statement, signal: stop?.signal });
    for (;;) {
      const batch = await cursor.read(BATCH_SIZE);
      rowCount += batch.rows.length;
      if (batch.done) {
        last = batch;
        break;
      }
      stop?.signal.throwIfAborted();
      paused = true;
      yield batch;
      paused = false;
      stop?.signal.throwIfAborted();
    }
  } catch (error) {
    ending ??= fail(error);
    throw error;
  } finally {
    callOff();
    await (ending ?? finish());
  }
  yield last;
}

/** A cursor with a connection of its own, which it gives back when it is closed. */
export async function pooledCursor(
  server: Server,
  route: Route,
  statement: Statement,
  watch: QueryWatch | undefined,
): Promise<Cursor> {
  const { writes, signal } = statement;
  for (;;) {
    const lease = await server.lease({ route, purpose: 'stream', writes, signal });
    try {
      watch?.markSent();
      const cursor = await lease.cursor(statement);
      return { read: (count) => cursor.read(count), close: () => cursor.close(true).finally(() => lease.release()) };
    } catch (error) {
      lease.release();
      if (writes || !lease.wasStale || !hasCode(error, 'CONNECTION_FAILED')) throw error;
    }
  }
}
