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

/** A place for a scope, which a request may fill only once it knows who is asking. */
export class Entry {
  /** Work that outlives it still has its tenant, but a new `withTenant` no longer joins it. */
  ended = false;

  constructor(
    public scope: Scope | undefined,
    readonly outer: Entry | undefined,
  ) {}

  /** Once only, so that nothing later in a request can move it to another tenant. */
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
  async run<T>(tenant: Tenant, fn: () => T | Promise<T>): Promise<T> {
    const outer = this.#slot.get();
    let joined = outer;
    while (joined && (joined.ended || !joined.scope || joined.scope.tenant.id !== tenant.id)) joined = joined.outer;
    if (joined && joined === outer) return fn();
    if (!joined && this.transactions.frameFor(tenant.route)?.ended) return this.runFresh(tenant, fn);

    const entry = new Entry(joined?.scope ?? new Scope(tenant), outer?.ended ? undefined : outer);
    try {
      return await this.#slot.run(entry, fn);
    } finally {
      entry.ended = true;
    }
  }

  /** Opens a scope that has nothing of the caller's: no records, no transaction, and perhaps no tenant. */
  async runFresh<T>(tenant: Tenant | undefined, fn: () => T | Promise<T>): Promise<T> {
    const entry = new Entry(tenant && new Scope(tenant), undefined);
    try {
      return await this.enter(entry, fn);
    } finally {
      entry.ended = true;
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
