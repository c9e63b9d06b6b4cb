import type { PooledConnection } from './pooled';
import type { Waiter } from './waiter';

/** Callers that wait for a connection. Each tenant has its own line, and the lines are served in turn. */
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

  /** The waiter to serve next: among the heads of the lines, the one whose tenant holds the fewest connections. */
  next(holders: Iterable<PooledConnection>, canServe?: (waiter: Waiter) => boolean): Waiter | undefined {
    let best: Waiter | undefined;
    let fewest = Infinity;
    for (const [waiter] of this.#lines.values()) {
      if (canServe && !canServe(waiter!)) continue;
      if (this.#lines.size === 1) return waiter;
      let held = 0;
      for (const { route } of holders) if (route.tenant === waiter!.route.tenant) held++;
      if (held === 0) return waiter;
      if (held < fewest) [best, fewest] = [waiter, held];
    }
    return best;
  }

  /**
   * The waiter to reject when the queue is full: the last in the longest line, so that no tenant crowds out the others.
   */
  surplus(newcomer: Waiter): Waiter {
    const own = this.#lines.get(newcomer.route.tenant);
    let longest = own;
    for (const line of this.#lines.values()) if (line.size > (longest?.size ?? 0)) longest = line;
    return longest === own ? newcomer : [...longest!].at(-1)!;
  }

  firstOf(tenant: string | undefined): Waiter | undefined {
    return this.#lines.get(tenant)?.values().next().value;
  }

  all(): Waiter[] {
    return [...this.#lines.values()].flatMap((line) => [...line]);
  }
}
