import type { CountedPage } from './contract';
import { invalidRequest } from './refusal';

export interface Paging {
  readonly limit: number;
  readonly cursor?: string | undefined;
}

/** For a list whose order shifts, so that only a position can stand for a place in it. */
export function pageByPosition<Item>(all: readonly Item[], paging: Paging): CountedPage<Item> {
  const end = positionOf(paging) + paging.limit;
  const nextCursor = end < all.length ? cursorAt(end) : null;
  return { items: all.slice(end - paging.limit, end), nextCursor, total: all.length };
}

/** For a list in the order of its ids, whose pages then stay put while items come and go. */
export function pageById<Item extends { id: string }>(
  all: readonly Item[],
  { limit, cursor }: Paging,
  order: 'ascending' | 'descending',
): CountedPage<Item> {
  const last = cursor === undefined ? undefined : decode(cursor);
  if (last !== undefined && typeof last !== 'string') throw badCursor();
  const rest = last === undefined ? all : all.filter(({ id }) => (order === 'ascending' ? id > last : id < last));
  return {
    items: rest.slice(0, limit),
    nextCursor: rest.length > limit ? cursorAt(rest[limit - 1]!.id) : null,
    total: all.length,
  };
}

export const byId = (a: { id: string }, b: { id: string }): number => Number(a.id > b.id) - Number(a.id < b.id);

export function positionOf({ cursor }: Paging): number {
  const position = cursor === undefined ? 0 : decode(cursor);
  if (typeof position !== 'number' || !Number.isInteger(position) || position < 0 || position > 1e9) throw badCursor();
  return position;
}

export const cursorAt = (place: string | number): string => Buffer.from(JSON.stringify(place)).toString('base64url');

/** Whether one of the texts holds what is searched for, in any case. */
export function matches(search: string | undefined, ...texts: (string | null)[]): boolean {
  const wanted = search?.toLowerCase();
  return !wanted || texts.some((text) => text?.toLowerCase().includes(wanted));
}

function decode(cursor: string): unknown {
  try {
    return JSON.parse(Buffer.from(cursor, 'base64url').toString());
  } catch {
    throw badCursor();
  }
}

const badCursor = (): Error => invalidRequest('cursor: It is not the nextCursor of a page of this list.');
