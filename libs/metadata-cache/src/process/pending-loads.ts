import { detached } from '@tenon/scope';

/** Work in progress by location, which callers share. It runs in no caller's scope. */
export class Flights<T> {
  readonly #flights = new Map<string, Promise<T>>();

  get(location: string): Promise<T> | undefined {
    return this.#flights.get(location);
  }

  start(location: string, work: () => Promise<T>): Promise<T> {
    const flight = detached(() =>
      work().finally(() => {
        if (this.#flights.get(location) === flight) this.#flights.delete(location);
      }),
    );
    this.#flights.set(location, flight);
    return flight;
  }

  /** The work goes on for those who wait for it, but nobody else joins them. */
  abandon(location: string | undefined): void {
    if (location === undefined) this.#flights.clear();
    else this.#flights.delete(location);
  }
}
