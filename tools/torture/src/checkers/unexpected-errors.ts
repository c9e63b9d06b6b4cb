import type { ErrorCode } from 'tenon-orm';
import { faultNamed } from '../nemesis';
import { about, type Evidence, type Finding } from './checker';

/** What contention alone brings about. */
const CONFLICTS: readonly ErrorCode[] = [
  'DEADLOCK',
  'SERIALIZATION_FAILURE',
  'LOCK_TIMEOUT',
  'STALE_RECORD',
  'TRANSACTION_ABORTED',
];

/** What a scope may be told when its tenant is removed under it. */
const REMOVAL: readonly ErrorCode[] = [
  'UNKNOWN_TENANT',
  'TENANT_SUSPENDED',
  'UNKNOWN_TABLE',
  'NOT_FOUND',
  'FOREIGN_KEY_VIOLATION',
  'CONNECTION_FAILED',
];

/** Nothing crashed or hung, and every error has a cause in the round. */
export function* unexpectedErrors({ history, snapshot }: Evidence): Generator<Finding> {
  for (const message of history.incidents) yield { message };

  const expected = ['Rollback', ...CONFLICTS, ...history.faults.flatMap(({ name }) => faultNamed(name).excuses)];
  for (const invocation of history.invocations) {
    const { error, tenant } = invocation;
    if (!error || expected.includes(error.code)) continue;
    if (!snapshot.has(tenant) && REMOVAL.some((code) => code === error.code)) continue;
    yield about(invocation, `failed with ${error.code}: ${error.message}`);
  }
}
