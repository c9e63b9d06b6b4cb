import { setTimeout as sleep } from 'node:timers/promises';
import { BoundedCache } from '@tenon/db-adapter';
import { kindOf, quoted, TenonError, warn } from '@tenon/errors';
import { detached } from '@tenon/scope';
import { isTenantId, type TenantInfo } from './placement/placement';
import { SOURCE_TIMEOUT_MS, SourceWatch } from './source-watch';
import type { TenantSource } from './sources/tenant-source';
import type { Tenant } from './tenant';

const UNKNOWN_FOR_MS = 2000;
const MAX_UNKNOWN = 1000;
/** Bounds the memory used, since a lookup may accept any id. */
const MAX_KNOWN = 200_000;
/** A source that changes all the time must not hold a statement back for ever. */
const MAX_CONFIRMATIONS = 3;
/** How long open scopes go on without asking, after a lookup has failed. */
const LOOKUP_RETRY_MS = 5000;

interface Known {
  readonly tenant: Tenant;
  expires: number;
  /** Until then, open scopes do not wait for a lookup that has failed. */
  retryAt?: number;
}

/** Finds tenants by id, and remembers them for as long as their source allows. */
export class TenantDirectory {
  readonly #known = new Map<string, Known>();
  readonly #unknown = new BoundedCache<string, number>(MAX_UNKNOWN);
  readonly #asking = new Map<string, Promise<Tenant | undefined>>();
  readonly #removed = new WeakSet<Tenant>();
  readonly #watch: SourceWatch | undefined;

  /**
   * @param build Is told whether the tenant's statements are to go through `confirm`.
   * @param onGone Called with a remembered tenant that the source turns out to have no more.
   */
  constructor(
    readonly source: TenantSource,
    private readonly build: (info: TenantInfo, confirmable: boolean) => Tenant,
    private readonly onGone?: (tenant: Tenant) => void,
  ) {
    const revision = source.revision?.bind(source);
    this.#watch = revision && new SourceWatch(revision, () => this.#expireAll());
  }

  /** A tenant that may take requests. Returns a promise only when it has to ask. */
  active(id: string): Tenant | Promise<Tenant> {
    const known = this.#known.get(id);
    const isFresh = known !== undefined && known.expires > Date.now() && !this.#watch?.isDue;
    return isFresh ? checkActive(known.tenant) : this.get(id).then(checkActive);
  }

  /** A tenant in any state, or UNKNOWN_TENANT. */
  async get(id: string): Promise<Tenant> {
    checkId(id);
    const tenant = isTenantId(id) ? await this.#find(id) : undefined;
    if (!tenant) throw unknownTenant(id);
    return tenant;
  }

  /** Rejects if a tenant that was found earlier has been removed since. Returns no promise while it is known to be there. */
  confirm(tenant: Tenant): Promise<void> | undefined {
    return this.#isConfirmed(tenant) ? undefined : this.#confirm(tenant);
  }

  async all(): Promise<Tenant[]> {
    // A lookup's `list` may include tenants that its `get` hides, so those cannot be confirmed through `get`.
    const confirmable = this.#watch !== undefined;
    return (await detached(() => this.source.list())).map((info) => this.build(info, confirmable));
  }

  /** Drops the cached tenant, and any lookup in progress. Returns the tenant that was cached. */
  forget(id: string): Tenant | undefined {
    const known = this.#known.get(id);
    for (const memory of [this.#known, this.#unknown, this.#asking]) memory.delete(id);
    return known?.tenant;
  }

  /** Expires the cached answer, so that the source is asked again when the tenant is next needed. */
  expire(id: string): void {
    const known = this.#known.get(id);
    if (known) known.expires = known.retryAt = 0;
    this.#unknown.delete(id);
    this.#asking.delete(id);
  }

  #isConfirmed(tenant: Tenant): boolean {
    const known = this.#known.get(tenant.id!);
    const watch = this.#watch;
    if (!known?.tenant.isSameAs(tenant) || watch?.isCurrent === false) return false;
    return Math.max(known.expires, known.retryAt ?? 0) > Date.now() || watch?.isDown === true;
  }

  async #confirm(tenant: Tenant): Promise<void> {
    const id = tenant.id!;
    for (let tries = 0; tries < MAX_CONFIRMATIONS && !this.#removed.has(tenant); tries++) {
      await this.#watch?.renew();
      if (this.#isConfirmed(tenant)) return;
      const known = this.#known.get(id);
      const current = await (known?.tenant.isSameAs(tenant) ? this.#askAgain(known) : this.#ask(id));
      if (!current?.isSameAs(tenant)) this.#removed.add(tenant);
      else if (!this.#watch || this.#watch.isDown) return;
    }
    if (this.#removed.has(tenant)) throw removedTenant(id);
  }

  /** Asks the source again. If it fails or times out, the last answer is kept. */
  async #askAgain(known: Known): Promise<Tenant | undefined> {
    const { tenant } = known;
    if (this.#watch?.isDown) return tenant;
    const answer = this.#asking.get(tenant.id!) ?? this.#ask(tenant.id!);
    if (this.#watch) return this.#watch.answerOr(answer, tenant);
    // A lookup may be waiting for the very connection that the caller holds.
    const late = sleep(SOURCE_TIMEOUT_MS, undefined, { ref: false }).then(() =>
      Promise.reject(new Error('it is late')),
    );
    return Promise.race([answer, late]).catch((error: unknown) => {
      if (!known.retryAt) warn(`Tenant ${quoted(tenant.id!)} is served as before until the lookup answers`, error);
      known.retryAt = Date.now() + LOOKUP_RETRY_MS;
      return tenant;
    });
  }

  #expireAll(): void {
    for (const known of this.#known.values()) known.expires = 0;
    this.#unknown.clear();
    this.#asking.clear();
  }

  async #find(id: string): Promise<Tenant | undefined> {
    const watch = this.#watch;
    await watch?.catchUp();
    const known = this.#known.get(id);
    if (known && (known.expires > Date.now() || watch?.isDown)) return known.tenant;
    if ((this.#unknown.get(id) ?? 0) > Date.now()) return undefined;
    const answer = this.#asking.get(id) ?? this.#ask(id);
    return known && watch ? watch.answerOr(answer, known.tenant) : answer;
  }

  #ask(id: string): Promise<Tenant | undefined> {
    const isLatest = (): boolean => this.#asking.get(id) === asking && this.#asking.delete(id);
    const asking = detached(() => this.source.get(id)).then(
      (info) => {
        const tenant = info && this.build(info, this.source.lifetime !== Infinity);
        if (isLatest()) this.#remember(id, tenant);
        return tenant;
      },
      (error: unknown) => {
        isLatest();
        throw error;
      },
    );
    this.#asking.set(id, asking);
    return asking;
  }

  #remember(id: string, tenant: Tenant | undefined): void {
    const before = this.forget(id);
    if (!tenant) {
      this.#unknown.set(id, Date.now() + UNKNOWN_FOR_MS);
      if (before) this.onGone?.(before);
      return;
    }
    if (this.#known.size >= MAX_KNOWN) this.#known.delete(this.#known.keys().next().value!);
    this.#known.set(id, { tenant, expires: Date.now() + this.source.lifetime });
  }
}

export function checkId(id: unknown): void {
  if (id === undefined || id === null || id === '')
    throw new TenonError('NO_TENANT', 'No tenant id was given. Check where the id comes from.');
  if (typeof id !== 'string') throw new TenonError('UNKNOWN_TENANT', `A tenant's id is a string, not ${kindOf(id)}.`);
}

export const unknownTenant = (id: string): TenonError =>
  new TenonError('UNKNOWN_TENANT', `Unknown tenant ${quoted(id)}. Check the id, whose case counts, or add the tenant.`);

const removedTenant = (id: string): TenonError =>
  new TenonError(
    'UNKNOWN_TENANT',
    `Tenant ${quoted(id)} was removed or moved after this scope began, and its place may be another tenant's now.`,
  );

function checkActive(tenant: Tenant): Tenant {
  const { id, status } = tenant.info!;
  if (status === 'active') return tenant;
  const state = status === 'suspended' ? 'is suspended. Resume it to serve it again' : 'is still being set up';
  throw new TenonError('TENANT_SUSPENDED', `Tenant ${quoted(id)} ${state}.`);
}
