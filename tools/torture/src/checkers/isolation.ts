import { about, type Evidence, type Finding } from './checker';

/** No caller saw a row of another tenant's, and none left one of its own among another's. */
export function* isolation({ history, snapshot }: Evidence): Generator<Finding> {
  for (const invocation of history.invocations) {
    for (const owner of new Set(invocation.reads.flatMap(({ owners }) => owners))) {
      if (owner !== invocation.tenant) yield about(invocation, `saw a row of ${owner}.`);
    }
  }
  for (const [tenant, { owners }] of snapshot) {
    for (const owner of new Set(owners)) {
      if (owner !== tenant) yield { tenant, message: `It holds a row that ${owner} wrote.` };
    }
  }
}
