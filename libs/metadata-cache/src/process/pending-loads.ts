import { detached } from '@tenon/scope';

/** The loads in progress, by location, so that concurrent callers share one. They run outside any caller's scope. */
export class PendingLoads<T> {
  readonly #pending = new Map<string, Promise<T>>();

  get(location: string): Promise<T> | undefined {
    return this.#pending.get(location);
  }

  start(location: string, work: () => Promise<T>): Promise<T> {
    const load = detached(() =>
      work().finally(() => {
        if (this.#pending.get(location) === load) this.#pending.delete(location);
      }),
    );
    this.#pending.set(location, load);
    return load;
  }

  /** The load continues for its current callers, but later callers start a new one. */
  abandon(location: string | undefined): void {
    if (location === undefined) this.#pending.clear();
    else this.#pending.delete(location);
  }
}
