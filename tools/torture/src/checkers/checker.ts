import type { History, Invocation } from '../history';
import type { Snapshot } from '../round/snapshot';
import type { Fact } from '../workload/facts';

export interface Evidence {
  readonly history: History;
  readonly snapshot: Snapshot;
}

export interface Finding {
  readonly message: string;
  /** Where it showed, which is where shrinking looks first. */
  readonly tenant?: string;
}

export interface Anomaly extends Finding {
  readonly checker: string;
}

/** A pure function of what callers were told and what the database holds. */
export type Checker = (evidence: Evidence) => Iterable<Finding>;

/** As the printed history names it. */
export const nameOf = ({ program, index }: Invocation): string => `${program}.${index + 1}`;

export const about = (invocation: Invocation, message: string): Finding => ({
  tenant: invocation.tenant,
  message: `${nameOf(invocation)} ${message}`,
});

/** Each remaining tenant's invocations, with the number of times that its tables hold each fact. */
export function* byTenant({ history, snapshot }: Evidence): Generator<{
  tenant: string;
  invocations: Invocation[];
  copies: ReadonlyMap<Fact, number>;
}> {
  for (const [tenant, { facts }] of snapshot) {
    const copies = new Map<Fact, number>();
    for (const fact of facts) copies.set(fact, (copies.get(fact) ?? 0) + 1);
    yield { tenant, invocations: history.invocations.filter((invocation) => invocation.tenant === tenant), copies };
  }
}
