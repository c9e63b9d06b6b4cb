import type { Observation } from '../history';
import type { Tenant } from '../plan/plan';
import type { Random } from '../plan/random';
import type { Application } from '../worker/application';
import type { Fact } from './facts';

/** What the steps of one program share. Tenon's values come from here and not from an import, so any build can be tested. */
export interface Scope extends Application {
  readonly tenant: Tenant;
  /** Records that the program keeps from one step to the next, by any name. */
  readonly held: Map<string, object>;
}

/** What one call of an operation works with. */
export interface Client extends Scope {
  readonly tag: string;
  /** Announces what the call is about to write. Await it first: the process may not survive the write. */
  readonly willWrite: (...facts: Fact[]) => Promise<void>;
  readonly saw: (observation: Observation) => void;
}

export interface Operation<Args extends object = object> {
  readonly name: string;
  /** How often each of its variants is chosen, relative to others. */
  readonly weight: number;
  /** Set it unless all its writes are made by one atomic call. */
  readonly needsTransaction?: boolean;
  /** Set it if the operation only makes new records. It may then run beside other work of its scope. */
  readonly canOverlap?: boolean;
  generate(random: Random): Args;
  /** The same operation through different parts of the API. */
  readonly variants: Readonly<Record<string, (client: Client, args: Args) => Promise<void>>>;
}

/** Infers the type of the arguments from `generate`, and then hides it, since a plan holds them as plain data. */
export function defineOperation<Args extends object>(operation: Operation<Args>): Operation {
  return operation as unknown as Operation;
}

/** The option for cached reads. It outlasts any round, so only an invalidation can drop a result. */
export const CACHE = { lifetime: 600 };
