import { about, byTenant, type Evidence, type Finding } from './checker';

/** What a read saw is there in the end, unless its own transaction had just written it. */
export function* dirtyReads(evidence: Evidence): Generator<Finding> {
  for (const { invocations, copies } of byTenant(evidence)) {
    for (const invocation of invocations) {
      for (const { facts, uncommitted } of invocation.reads) {
        const dirty = facts?.find((fact) => !copies.has(fact) && !uncommitted.includes(fact));
        if (dirty) yield about(invocation, `saw "${dirty}", which is not there.`);
      }
    }
  }
}
