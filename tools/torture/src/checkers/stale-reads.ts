import type { Invocation, Read } from '../history';
import { subjectOf } from '../workload/facts';
import { about, byTenant, type Evidence, type Finding, nameOf } from './checker';

/** A read has all that was acknowledged before it began, and all that its own transaction has written. */
export function* staleReads(evidence: Evidence): Generator<Finding> {
  for (const { invocations } of byTenant(evidence)) {
    for (const reader of invocations) {
      for (const read of reader.reads) {
        const seen = new Set(read.facts);
        for (const writer of invocations) {
          const due = writer === reader ? read.uncommitted : mustBeVisible(writer, reader, read) ? writer.writes : [];
          const missed = due.find((fact) => subjectOf(fact) === read.subject && !seen.has(fact));
          if (missed) yield about(reader, `did not see "${missed}", which ${nameOf(writer)} had written.`);
        }
      }
    }
  }
}

function mustBeVisible(writer: Invocation, reader: Invocation, read: Read): boolean {
  // The result cache promises this only within a process: an invalidation may be late in reaching the others.
  if (read.cached && writer.process !== reader.process) return false;
  return writer.outcome === 'ok' && writer.completedAt! <= reader.invokedAt;
}
