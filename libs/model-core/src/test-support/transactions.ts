import { TenonError } from '@tenon/errors';
import { detached } from '@tenon/scope';
import { failure } from './model-tests';

/** Runs `work` in a transaction, and rolls that back. A failure of `work` itself fails the test. */
export async function rollBack(orm, work) {
  const reason = new Error('Changed my mind.');
  const error = await failure(orm.db.transaction(async () => (await work(), Promise.reject(reason))));
  if (error !== reason) throw error;
}

/** Runs `work` in a transaction that has to run twice. Its first try fails where `work` calls `conflict`. */
export function retried(orm, work) {
  let tries = 0;
  const conflict = () => {
    if (tries++ === 0) throw new TenonError('SERIALIZATION_FAILURE', 'Another transaction got there first.');
  };
  return orm.db.transaction(() => work(conflict), { retry: 1 });
}

/** A promise that the test settles. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return Object.assign(opened, { open });
}

export const inNewScope = (orm, work) => detached(() => orm.run(work));
