import { byTenant, type Evidence, type Finding } from './checker';

/** Nothing is there that was refused, rolled back, or never asked for. */
export function* refusedWrites(evidence: Evidence): Generator<Finding> {
  for (const { tenant, invocations, copies } of byTenant(evidence)) {
    const possible = new Set(invocations.filter(({ outcome }) => outcome !== 'fail').flatMap(({ writes }) => writes));
    for (const fact of copies.keys()) {
      if (!possible.has(fact)) yield { tenant, message: `"${fact}" is there, though no caller committed it.` };
    }
  }
}
