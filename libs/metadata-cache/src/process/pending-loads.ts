import { detached } from '@tenon/scope';

/** Work in progress by location, which callers share. It runs in no caller's scope. */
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

  /** The work goes on for those who wait for it, but nobody else joins them. */
  abandon(location: string | undefined): void {
    if (location === undefined) this.#pending.clear();
    else this.#pending.delete(location);
  }
}
