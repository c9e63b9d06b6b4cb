import type { Batch, Cursor, QueryWatch } from '@tenon/db-adapter';

const BATCH_SIZE = 1000;

/** Reads a cursor to its end, or until the reader leaves. It is closed before the last batch is handed over. */
export async function* readBatches(
  open: () => Promise<Cursor>,
  watch: QueryWatch | undefined,
): AsyncGenerator<Batch, void> {
  let cursor: Cursor | undefined;
  let rowCount = 0;
  let last: Batch | undefined;
  let failed = false;
  try {
    await watch?.ask();
    cursor = await open();
    while (!last) {
      const batch = await cursor.read(BATCH_SIZE);
      rowCount += batch.rows.length;
      if (batch.done) last = batch;
      else yield batch;
    }
  } catch (error) {
    failed = true;
    watch?.fail(error);
    await cursor?.close().catch(() => undefined);
    throw error;
  } finally {
    if (!failed) await cursor?.close().finally(() => watch?.finish(rowCount));
  }
  yield last;
}
