import { invalidQuery } from '@tenon/errors';
import type { Mapping } from '@tenon/model-mapping';
import type { CursorPage, Page } from '../inputs/model-types';
import { FIND_KEYS, readCount, type ReadOptions } from '../inputs/read-options';
import type { ModelSession } from '../session/model-session';
import { count } from './aggregates';
import { readCursor, writeCursor } from './cursors';
import { Keyset } from './keyset';
import { Selection } from './select';

export interface PageOptions extends ReadOptions {
  readonly page?: unknown;
  readonly perPage?: unknown;
  readonly cursor?: unknown;
}

export const PAGE_KEYS = [...FIND_KEYS, 'page', 'perPage', 'cursor'];

const USUAL_SIZE = 20;

export async function paginate(
  session: ModelSession,
  mapping: Mapping,
  options: PageOptions,
): Promise<Page<object> | CursorPage<object>> {
  const { cursor, limit } = options;
  if (limit !== undefined && options.perPage !== undefined)
    throw invalidQuery('paginate takes perPage or limit, not both.');
  const perPage = readCount(options.perPage, 'perPage', 1) ?? readCount(limit, 'limit', 1) ?? USUAL_SIZE;
  const page = readCount(options.page, 'page', 1);
  const given = readCount(options.offset, 'offset');
  if ([page, given, cursor ?? undefined].filter((start) => start !== undefined).length > 1) {
    throw invalidQuery('paginate takes one of page, offset and cursor.');
  }

  if (page === undefined && given === undefined) {
    const selection = new Selection(session, mapping, options);
    const keyset = new Keyset(selection, 'a cursor');
    const { rows, next } = await keyset.read(
      cursor === undefined || cursor === null ? undefined : readCursor(keyset.order, cursor),
      perPage,
    );
    return { items: await selection.records(rows), nextCursor: next ? writeCursor(keyset.order, next) : null };
  }

  const offset = given ?? (page! - 1) * perPage;
  const selection = new Selection(session, mapping, { ...options, limit: perPage, offset });
  const items = await selection.find();
  const isLast = items.length < perPage && (items.length > 0 || offset === 0);
  const total = isLast ? offset + items.length : await count(selection);
  return { items, total, page: Math.floor(offset / perPage) + 1, perPage, pageCount: Math.ceil(total / perPage) };
}
