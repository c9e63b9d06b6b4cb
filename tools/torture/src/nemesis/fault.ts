import type { ErrorCode } from 'tenon-orm';
import type { Cluster } from '../cluster/cluster';
import type { Random } from '../plan/random';
import type { Roster } from '../plan/roster';
import type { Fleet } from '../round/fleet';

export interface Victims extends Cluster {
  readonly fleet: Fleet;
}

export interface Fault<Args extends object = object> {
  readonly name: string;
  /** Faults with the same target take turns, and others overlap. SQLite has no `network` or `server`. */
  readonly target: 'network' | 'server' | 'redis' | 'workers' | 'fleet';
  /** The errors that callers may get in a round that has this fault. */
  readonly excuses: readonly ErrorCode[];
  /** A fault that adds or removes a tenant tells the roster, so that the programs after it follow. */
  generate(random: Random, roster: Roster): Args;
  /** Does the harm, and heals it before it resolves. It gives false if it found nothing to act on. */
  inject(victims: Victims, args: Args): Promise<boolean | void>;
}

/** Infers the type of the arguments from `generate`. */
export const defineFault = <Args extends object>(fault: Fault<Args>): Fault => fault;
