import type { DatabaseEvents } from '@tenon/db-adapter';
import { invalidConfig, kindOf } from '@tenon/errors';

/** A database or an ORM. */
export interface QuerySource {
  on<Name extends keyof DatabaseEvents>(name: Name, listener: (event: DatabaseEvents[Name]) => unknown): () => void;
}

export function checkSource(source: QuerySource, owner: string): void {
  if (typeof source?.on !== 'function')
    throw invalidConfig(`${owner} takes a database or an ORM, not ${kindOf(source)}.`);
}

/** Joins the functions that remove listeners into one. */
export function removeAll(removers: readonly (() => void)[]): () => void {
  return () => removers.forEach((remove) => remove());
}
