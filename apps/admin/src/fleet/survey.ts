import type { Server } from '@tenon/db-adapter';
import { detached } from '@tenon/scope';
import type { Tenant } from '@tenon/tenancy';

const READ_AT_ONCE = 4;

interface Visit {
  readonly tenant: Tenant;
  readonly done: Promise<void>;
  readonly finish: () => void;
}

/**
 * Reads something from many tenants' databases in the background, a few at a time on each server, and remembers it.
 * A page shows what is known so far, so neither a large fleet nor a dead server keeps it waiting.
 */
export class Survey<Finding> {
  readonly #known = new Map<string, { finding: Finding; at: number }>();
  readonly #visits = new Map<string, Visit>();
  readonly #lanes = new Map<Server, { waiting: Visit[]; readers: number }>();
  #stopped = false;

  /** @param read Gives a failure as a finding, and never rejects. */
  constructor(private readonly read: (tenant: Tenant) => Promise<Finding>) {}

  get({ location }: Tenant): Finding | undefined {
    return this.#known.get(location)?.finding;
  }

  /** Drops what is known of a tenant, and what a reading that is under way will find. */
  forget({ location }: Tenant): void {
    this.#known.delete(location);
    this.#visits.delete(location);
  }

  /** Has those read that are unknown or older than `maxAgeMs`, and waits for them no longer than `patienceMs`. */
  async cover(tenants: readonly Tenant[], maxAgeMs: number, patienceMs: number): Promise<void> {
    const oldest = Date.now() - maxAgeMs;
    const due = tenants.filter(({ location }) => (this.#known.get(location)?.at ?? 0) <= oldest);
    // The lanes take their last first, so that the page which is open now does not queue behind an earlier one.
    const visits = due.reverse().map((tenant) => (this.#visits.get(tenant.location) ?? this.#plan(tenant)).done);
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([Promise.all(visits), new Promise((late) => (timer = setTimeout(late, patienceMs)))]);
    clearTimeout(timer);
  }

  stop(): void {
    this.#stopped = true;
  }

  #plan(tenant: Tenant): Visit {
    let finish!: () => void;
    const done = new Promise<void>((resolve) => (finish = resolve));
    const visit = { tenant, done, finish };
    this.#visits.set(tenant.location, visit);
    const { server } = tenant.route;
    const lane = this.#lanes.get(server) ?? { waiting: [], readers: 0 };
    this.#lanes.set(server, lane);
    lane.waiting.push(visit);
    // One connection is left for everything else.
    if (lane.readers < Math.max(1, Math.min(READ_AT_ONCE, server.budget.usage.max - 1))) {
      lane.readers++;
      void detached(async () => {
        while (lane.waiting.length > 0) await this.#visit(lane.waiting.pop()!);
        lane.readers--;
      });
    }
    return visit;
  }

  async #visit(visit: Visit): Promise<void> {
    const { tenant, finish } = visit;
    const isWanted = (): boolean => !this.#stopped && this.#visits.get(tenant.location) === visit;
    // SQLite answers without leaving the thread, and a long lane would keep requests from being served.
    await new Promise(setImmediate);
    const finding = isWanted() ? await this.read(tenant) : undefined;
    if (isWanted()) {
      this.#visits.delete(tenant.location);
      this.#known.set(tenant.location, { finding: finding as Finding, at: Date.now() });
    }
    finish();
  }
}
