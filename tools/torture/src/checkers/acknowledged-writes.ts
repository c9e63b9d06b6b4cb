import { about, byTenant, type Evidence, type Finding } from './checker';

/** Every write that was acknowledged is there, once. */
export function* acknowledgedWrites(evidence: Evidence): Generator<Finding> {
  for (const { invocations, copies } of byTenant(evidence)) {
    for (const invocation of invocations.filter(({ outcome }) => outcome === 'ok')) {
      for (const fact of invocation.writes) {
        const count = copies.get(fact) ?? 0;
        if (count !== 1) yield about(invocation, `was told that it wrote "${fact}", which is there ${count} times.`);
      }
    }
  }
}
