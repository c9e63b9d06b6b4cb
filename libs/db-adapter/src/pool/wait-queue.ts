import type { Waiter } from './waiter';

/** Those who wait for a connection: a line for each tenant, and the lines take turns. */
export class WaitQueue {
  size = 0;
  readonly #lines = new Map<string | undefined, Set<Waiter>>();

  add(waiter: Waiter): void {
    const line = this.#lines.get(waiter.route.tenant);
    if (line) line.add(waiter);
    else this.#lines.set(waiter.route.tenant, new Set([waiter]));
    this.size++;
  }

  /** @param served Its tenant goes to the back. */
  remove(waiter: Waiter, served = false): void {
    const { tenant } = waiter.route;
    const line = this.#lines.get(tenant);
    if (!line?.delete(waiter)) return;
    this.size--;
    if (served || line.size === 0) this.#lines.delete(tenant);
    if (served && line.size > 0) this.#lines.set(tenant, line);
  }

  /** The first waiter of the first line that `canServe`. */
  next(canServe: (waiter: Waiter) => boolean): Waiter | undefined {
    for (const [waiter] of this.#lines.values()) if (canServe(waiter!)) return waiter;
    return undefined;
  }

  firstOf(tenant: string | undefined): Waiter | undefined {
    return this.#lines.get(tenant)?.values().next().value;
  }

  all(): Waiter[] {
    return [...this.#lines.values()].flatMap((line) => [...line]);
  }
}
