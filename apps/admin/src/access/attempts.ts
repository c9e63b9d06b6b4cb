import { BoundedCache } from '@tenon/db-adapter';

const ALLOWED = 10;
const WINDOW_MS = 60_000;
const MAX_CLIENTS = 10_000;

interface Failures {
  count: number;
  readonly guesses: Set<string>;
  readonly until: number;
}

/** Counts each address's wrong tokens. A forgotten tab that repeats an old one is slowed, but locks nobody out. */
export class Attempts {
  readonly #clients = new BoundedCache<string, Failures>(MAX_CLIENTS);

  /** Seconds for which no token of this client is looked at, or 0. */
  lockedFor(client: string): number {
    const failures = this.#current(client);
    return failures && failures.guesses.size >= ALLOWED ? secondsLeft(failures) : 0;
  }

  /** Returns the seconds for which to tell the client to wait, or 0. */
  fail(client: string, guess: string): number {
    const failures =
      this.#current(client) ??
      this.#clients.set(client, { count: 0, guesses: new Set(), until: Date.now() + WINDOW_MS });
    failures.guesses.add(guess);
    return ++failures.count > ALLOWED ? secondsLeft(failures) : 0;
  }

  #current(client: string): Failures | undefined {
    const failures = this.#clients.get(client);
    return failures && failures.until > Date.now() ? failures : undefined;
  }
}

const secondsLeft = ({ until }: Failures): number => Math.max(1, Math.ceil((until - Date.now()) / 1000));
