import {
  type AfterQueryEvent,
  flag,
  type QueryErrorEvent,
  type QueryEvent,
  readOptions,
  wholeNumber,
} from '@tenon/db-adapter';
import { type ErrorCode, invalidQuery, kindOf, warn } from '@tenon/errors';
import { z } from 'zod';
import { checkSource, type QuerySource, removeAll } from '../query-source';
import { shorten } from '../shorten';

export interface ProfilerOptions {
  /** How many of the latest profiles are kept. 1,000 by default. The totals count all. */
  limit?: number;
  /** Keeps each statement's bound values. */
  params?: boolean;
  /** Counts Tenon's own reads of the catalog too. */
  introspection?: boolean;
}

export interface StatementProfile {
  readonly sql: string;
  readonly params?: readonly unknown[];
  readonly tenant: string | undefined;
  /** When it was sent, in milliseconds since 1970, with a fraction. */
  readonly initialTime: number;
  /** Until it has ended, the same as `initialTime`. */
  readonly finalTime: number;
  readonly elapsedMs: number;
  /** Rows read, or else rows written. */
  readonly rowCount?: number;
  /** Why it failed. */
  readonly error?: ErrorCode;
}

type Draft = { -readonly [Key in keyof StatementProfile]: StatementProfile[Key] };

const OPTIONS = z.object({
  limit: wholeNumber(1).default(1000),
  params: flag.default(false),
  introspection: flag.default(false),
});
const LONGEST_SQL = 10_000;
/** Beyond this many unfinished profiles, the oldest is taken for one that will never be stopped. */
const MAX_RUNNING = 20_000;

const now = (): number => performance.timeOrigin + performance.now();

/** Times statements: those of the databases and ORMs that it is attached to, and any that are started by hand. */
export class Profiler {
  readonly #options: z.output<typeof OPTIONS>;
  /** A ring, in which profile number `n` has the place `n % limit`. */
  #profiles: StatementProfile[] = [];
  #count = 0;
  #elapsedMs = 0;
  readonly #startedByHand: Draft[] = [];
  readonly #attached = new WeakMap<QuerySource, () => void>();

  constructor(options: ProfilerOptions = {}) {
    this.#options = readOptions(OPTIONS, options, 'Profiler');
  }

  /** Returns the function that detaches it. Attaching it to the same source again changes nothing. */
  attach(source: QuerySource): () => void {
    checkSource(source, 'attach');
    const known = this.#attached.get(source);
    if (known) return known;
    const running = new Map<number, Draft>();
    const counts = (event: QueryEvent): boolean => this.#options.introspection || event.source === 'application';
    const onStart = (event: QueryEvent): void => {
      if (!counts(event)) return;
      running.set(event.id, this.#start(event.sql, event.params, event.tenant));
      if (running.size > MAX_RUNNING) running.delete(running.keys().next().value!);
    };
    const onEnd = (event: AfterQueryEvent | QueryErrorEvent): void => {
      if (!counts(event)) return;
      const profile = running.get(event.id) ?? this.#start(event.sql, event.params, event.tenant);
      running.delete(event.id);
      if ('error' in event) profile.error = event.error.code;
      else profile.rowCount = event.rowCount;
      // The wait for a connection is not the statement's.
      profile.initialTime = now() - event.elapsedMs;
      this.#end(profile, event.elapsedMs);
    };
    const detach = removeAll([
      source.on('beforeQuery', onStart),
      source.on('afterQuery', onEnd),
      source.on('queryError', onEnd),
      () => this.#attached.get(source) === detach && this.#attached.delete(source),
    ]);
    this.#attached.set(source, detach);
    return detach;
  }

  startProfile(sql: string, params?: readonly unknown[]): StatementProfile {
    if (typeof sql !== 'string') throw invalidQuery(`startProfile takes the SQL as a string, not ${kindOf(sql)}.`);
    const profile = this.#start(sql, params, undefined);
    if (this.#startedByHand.push(profile) > MAX_RUNNING) this.#startedByHand.shift();
    return profile;
  }

  /** @param profile What `startProfile` gave. By default the latest that is still running. */
  stopProfile(profile: StatementProfile | undefined = this.#startedByHand.at(-1)): StatementProfile {
    const at = profile ? this.#startedByHand.lastIndexOf(profile) : -1;
    if (!profile || at < 0)
      throw invalidQuery('There is no such profile running. Call startProfile first, and stop each once.');
    this.#startedByHand.splice(at, 1);
    this.#end(profile, now() - profile.initialTime);
    return profile;
  }

  /** The latest profiles, in the order in which they ended. */
  getProfiles(): StatementProfile[] {
    const oldest = this.#count % this.#options.limit;
    return [...this.#profiles.slice(oldest), ...this.#profiles.slice(0, oldest)];
  }

  getLastProfile(): StatementProfile | null {
    return this.#profiles[(this.#count - 1) % this.#options.limit] ?? null;
  }

  getTotalStatements(): number {
    return this.#count;
  }

  getTotalElapsedMs(): number {
    return this.#elapsedMs;
  }

  /** Forgets what has ended. A statement that is running is counted when it ends. */
  reset(): void {
    this.#profiles = [];
    this.#count = this.#elapsedMs = 0;
  }

  /** For a subclass to override. */
  beforeStartProfile(_profile: StatementProfile): unknown {
    return undefined;
  }

  /** For a subclass to override. */
  afterEndProfile(_profile: StatementProfile): unknown {
    return undefined;
  }

  #start(sql: string, params: readonly unknown[] | undefined, tenant: string | undefined): Draft {
    const time = now();
    const profile: Draft = { sql: shorten(sql, LONGEST_SQL), tenant, initialTime: time, finalTime: time, elapsedMs: 0 };
    if (this.#options.params && params) profile.params = params;
    this.#call('beforeStartProfile', profile);
    return profile;
  }

  #end(profile: Draft, elapsedMs: number): void {
    profile.elapsedMs = elapsedMs;
    profile.finalTime = profile.initialTime + elapsedMs;
    this.#profiles[this.#count++ % this.#options.limit] = profile;
    this.#elapsedMs += elapsedMs;
    this.#call('afterEndProfile', profile);
  }

  /** Measuring must not be what makes a statement fail. */
  #call(hook: 'beforeStartProfile' | 'afterEndProfile', profile: StatementProfile): void {
    (async () => this[hook](profile))().catch((error) => warn(`The profiler's ${hook} failed`, error));
  }
}
