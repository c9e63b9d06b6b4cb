import type { Route } from '@tenon/db-adapter';
import { quoted, TenonError } from '@tenon/errors';
import { Slot } from '@tenon/scope';
import type { Caller, TransactionManager } from '@tenon/transaction-manager';
import type { Tenant } from './tenant';

/** One stretch of work for one tenant, such as a request or a job. */
export class Scope implements Caller {
  readonly route: Route;
  wrote = false;
  /** Kept here by the models: the records that this scope has loaded. */
  session: unknown = undefined;

  constructor(readonly tenant: Tenant) {
    this.route = tenant.route;
  }
}

/** The profile of a piece of work, as its scopes know it. */
export interface ScopeRecording {
  fail(error: unknown): void;
  end(): void;
}

/** Holds the current scope. It may start empty, since a request learns its tenant only after it has begun. */
export class Entry {
  /** Once true, work that is still running keeps its tenant, but a new `withTenant` no longer joins this scope. */
  ended = false;
  /** Shared with the outermost entry, so that work for several tenants has one profile. */
  recording: ScopeRecording | undefined;

  constructor(
    public scope: Scope | undefined,
    readonly outer: Entry | undefined,
  ) {
    this.recording = outer?.recording;
  }

  /** The tenant can be set only once, so that nothing later in a request can switch to another. */
  setTenant(tenant: Tenant): void {
    const current = (this.scope ??= new Scope(tenant)).tenant.id;
    if (current === tenant.id) return;
    throw new TenonError(
      'CROSS_TENANT',
      `This request already belongs to tenant ${quoted(String(current))}, and cannot change.`,
    );
  }
}

/** Knows which scope a call is in. */
export class Scopes {
  /** Set by the profiler. */
  record: ((tenant: Tenant, name: string | undefined) => ScopeRecording) | undefined = undefined;
  readonly #slot = new Slot<Entry>();

  /** @param lone The one database of an ORM without tenants. */
  constructor(
    private readonly transactions: TransactionManager,
    readonly lone: Tenant | undefined,
  ) {}

  get entry(): Entry | undefined {
    return this.#slot.get();
  }

  /** The current scope. Without tenants, a call outside any gets one of its own. */
  require(): Scope {
    const scope = this.#slot.get()?.scope;
    if (scope) return scope;
    if (this.lone) return new Scope(this.lone);
    throw new TenonError(
      'NO_TENANT',
      'There is no tenant for this call. Make it inside orm.withTenant(id, fn), or in a request that names its tenant.',
    );
  }

  /** Joins the tenant's scope if the call is inside one, however far out; else opens one. */
  async run<T>(tenant: Tenant, fn: () => T | Promise<T>, name?: string): Promise<T> {
    const outer = this.#slot.get();
    let joined = outer;
    while (joined && (joined.ended || !joined.scope || joined.scope.tenant.id !== tenant.id)) joined = joined.outer;
    if (joined && joined === outer) return fn();
    if (!joined && this.transactions.frameFor(tenant.route)?.ended) return this.runFresh(tenant, fn, name);

    const entry = new Entry(joined?.scope ?? new Scope(tenant), outer?.ended ? undefined : outer);
    const recording = entry.recording ? undefined : (entry.recording = this.record?.(tenant, name));
    try {
      return await this.#slot.run(entry, fn);
    } catch (error) {
      recording?.fail(error);
      throw error;
    } finally {
      entry.ended = true;
      recording?.end();
    }
  }

  /** Opens a scope that has nothing of the caller's: no records, no transaction, and perhaps no tenant. */
  async runFresh<T>(tenant: Tenant | undefined, fn: () => T | Promise<T>, name?: string): Promise<T> {
    const entry = new Entry(tenant && new Scope(tenant), undefined);
    const recording = (entry.recording = tenant && this.record?.(tenant, name));
    try {
      return await this.enter(entry, fn);
    } catch (error) {
      recording?.fail(error);
      throw error;
    } finally {
      entry.ended = true;
      recording?.end();
    }
  }

  /** For work that does not end with a function, such as a request: its owner marks the entry ended. */
  enter<T>(entry: Entry, fn: () => T): T {
    return this.transactions.outside(() => this.#slot.run(entry, fn));
  }

  /** Makes sure that what `fn` calls, such as a hook, finds `scope`. */
  within<T>(scope: Scope, fn: () => T): T {
    const outer = this.#slot.get();
    return outer?.scope === scope ? fn() : this.#slot.run(new Entry(scope, outer), fn);
  }
}
