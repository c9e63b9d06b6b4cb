import type { Server } from '@tenon/db-adapter';
import { detached } from '@tenon/scope';
import type { Tenant } from '@tenon/tenancy';

const READ_AT_ONCE = 4;

interface PendingRead {
  readonly tenant: Tenant;
  readonly done: Promise<void>;
  readonly finish: () => void;
}

/**
 * Reads something from many tenants' databases in the background, a few at a time on each server, and remembers it.
 * A page shows what is known so far, so neither a large fleet nor a dead server keeps it waiting.
 */
export class BackgroundReader<Result> {
  readonly #known = new Map<string, { result: Result; at: number }>();
  readonly #pending = new Map<string, PendingRead>();
  readonly #queues = new Map<Server, { waiting: PendingRead[]; readers: number }>();
  #stopped = false;

  /** @param read Gives a failure as a result, and never rejects. */
  constructor(private readonly read: (tenant: Tenant) => Promise<Result>) {}

  get({ location }: Tenant): Result | undefined {
    return this.#known.get(location)?.result;
  }

  /** Drops a tenant's result, and discards that of any read in progress. */
  forget({ location }: Tenant): void {
    this.#known.delete(location);
    this.#pending.delete(location);
  }

  /** Reads the tenants whose result is missing or older than `maxAgeMs`, and waits at most `waitMs` for them. */
  async refresh(tenants: readonly Tenant[], maxAgeMs: number, waitMs: number): Promise<void> {
    const oldest = Date.now() - maxAgeMs;
    const due = tenants.filter(({ location }) => (this.#known.get(location)?.at ?? 0) <= oldest);
    // The queues are last in, first out, so that the page which is open now does not wait behind an earlier one.
    const reads = due.reverse().map((tenant) => (this.#pending.get(tenant.location) ?? this.#enqueue(tenant)).done);
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([Promise.all(reads), new Promise((late) => (timer = setTimeout(late, waitMs)))]);
    clearTimeout(timer);
  }

  stop(): void {
    this.#stopped = true;
  }

  #enqueue(tenant: Tenant): PendingRead {
    let finish!: () => void;
    const done = new Promise<void>((resolve) => (finish = resolve));
    const pending = { tenant, done, finish };
    this.#pending.set(tenant.location, pending);
    const { server } = tenant.route;
    const queue = this.#queues.get(server) ?? { waiting: [], readers: 0 };
    this.#queues.set(server, queue);
    queue.waiting.push(pending);
    // One connection is left for everything else.
    if (queue.readers < Math.max(1, Math.min(READ_AT_ONCE, server.budget.usage.max - 1))) {
      queue.readers++;
      void detached(async () => {
        while (queue.waiting.length > 0) await this.#perform(queue.waiting.pop()!);
        queue.readers--;
      });
    }
    return pending;
  }

  async #perform(pending: PendingRead): Promise<void> {
    const { tenant, finish } = pending;
    const isWanted = (): boolean => !this.#stopped && this.#pending.get(tenant.location) === pending;
    // SQLite answers without leaving the thread, and a long queue would keep requests from being served.
    await new Promise(setImmediate);
    const result = isWanted() ? await this.read(tenant) : undefined;
    if (isWanted()) {
      this.#pending.delete(tenant.location);
      this.#known.set(tenant.location, { result: result as Result, at: Date.now() });
    }
    finish();
  }
}
