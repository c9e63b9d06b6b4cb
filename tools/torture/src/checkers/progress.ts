import type { Evidence, Finding } from './checker';

/** A healthy round has several times this share. */
const MIN_COMMITTED = 0.05;

/** Enough was committed for the other checks to mean something: an ORM that refuses everything passes them all. */
export function* progress({ history: { invocations }, snapshot }: Evidence): Generator<Finding> {
  const committed = invocations.filter(
    ({ outcome, writes, tenant }) => outcome === 'ok' && writes.length > 0 && snapshot.has(tenant),
  );
  if (committed.length <= invocations.length * MIN_COMMITTED) {
    yield { message: `Only ${committed.length} of ${invocations.length} steps committed a write that can be checked.` };
  }
}
