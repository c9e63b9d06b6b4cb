import { about, byTenant, type Evidence, type Finding } from './checker';

/** A write whose fate its caller never learnt is there whole and once, or not at all. */
export function* unknownWrites(evidence: Evidence): Generator<Finding> {
  for (const { invocations, copies } of byTenant(evidence)) {
    for (const invocation of invocations.filter(({ outcome }) => outcome === 'info')) {
      const counts = invocation.writes.map((fact) => copies.get(fact) ?? 0);
      if (counts.every((count) => count === 0) || counts.every((count) => count === 1)) continue;
      const details = invocation.writes.map((fact, index) => `"${fact}" ${counts[index]} times`);
      yield about(invocation, `is neither whole nor absent: ${details.join(', ')}.`);
    }
  }
}
