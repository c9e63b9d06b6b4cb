import { acknowledgedWrites } from './acknowledged-writes';
import type { Anomaly, Checker, Evidence } from './checker';
import { dirtyReads } from './dirty-reads';
import { isolation } from './isolation';
import { migratedData } from './migrated-data';
import { money } from './money';
import { progress } from './progress';
import { refusedWrites } from './refused-writes';
import { staleReads } from './stale-reads';
import { unexpectedErrors } from './unexpected-errors';
import { unknownWrites } from './unknown-writes';

/** The gravest first: a failing round is shrunk for its first anomaly. */
const CHECKERS: Record<string, Checker> = {
  isolation,
  money,
  acknowledgedWrites,
  refusedWrites,
  unknownWrites,
  migratedData,
  dirtyReads,
  staleReads,
  unexpectedErrors,
  progress,
};

export function check(evidence: Evidence): Anomaly[] {
  return Object.entries(CHECKERS).flatMap(([checker, find]) =>
    Array.from(find(evidence), (finding) => ({ checker, ...finding })),
  );
}
