import type { Frame } from '@tenon/dialect';
import { hasCode } from '@tenon/errors';
import type { tree } from '@tenon/query-builder';
import { castType } from '@tenon/query-builder';
import type { Cursor } from './cursor';
import { parseOrderBy } from './parse-query';
import { parseTerm } from './parse-term';

type Term = tree.Term;

/** A word and what follows it in parentheses. */
export function parseCall(cursor: Cursor): Term {
  const { mark, at } = cursor.next();
  const name = mark!;
  const call = cursor.enclosed((): Term => {
    if (name === 'CAST') return cast(cursor);
    if (name === 'NOW') return { kind: 'now' };
    if (name === 'EXTRACT') {
      const part = cursor.expect('YEAR', 'MONTH', 'DAY', 'HOUR', 'MINUTE', 'SECOND');
      cursor.expect('FROM');
      return { kind: 'call', name: part, args: [parseTerm(cursor)] };
    }
    if (name === 'COUNT' ? cursor.accept('*') : cursor.sees(')')) return { kind: 'call', name, args: [] };
    const distinct = cursor.accept('DISTINCT', 'ALL') === 'DISTINCT';
    return { kind: 'call', name, distinct, args: cursor.list(() => parseTerm(cursor)) };
  });
  if (call.kind !== 'call' || !cursor.accept('OVER')) return { ...call, at };
  return { ...call, at, over: cursor.enclosed(() => window(cursor)) };
}

function cast(cursor: Cursor): Term {
  const operand = parseTerm(cursor);
  cursor.expect('AS');
  const { at } = cursor;
  const name = cursor.anyName('a type');
  if (name.toUpperCase() === 'DOUBLE') cursor.accept('PRECISION');
  const sizes = cursor.sees('(') ? cursor.enclosed(() => cursor.list(() => wholeNumber(cursor))) : [];
  try {
    return { kind: 'cast', operand, to: castType(name, sizes) };
  } catch (error) {
    if (!hasCode(error, 'INVALID_QUERY')) throw error;
    return cursor.fail(error.message, at);
  }
}

function wholeNumber(cursor: Cursor): number {
  const { kind, text } = cursor.peek();
  return kind === 'number' && /^\d{1,15}$/.test(text)
    ? Number(cursor.next().text)
    : cursor.unexpected('a whole number');
}

function window(cursor: Cursor): tree.ModelWindow {
  const partitionBy = cursor.accept('PARTITION') && cursor.expect('BY') ? cursor.list(() => parseTerm(cursor)) : [];
  return { partitionBy, orderBy: parseOrderBy(cursor) ?? [], frame: frame(cursor) };
}

function frame(cursor: Cursor): Frame | undefined {
  const unit = cursor.accept('ROWS', 'RANGE');
  if (!unit) return undefined;
  if (!cursor.accept('BETWEEN')) return { unit, from: frameEnd(cursor), to: 0 };
  const from = frameEnd(cursor);
  cursor.expect('AND');
  return { unit, from, to: frameEnd(cursor) };
}

function frameEnd(cursor: Cursor): number {
  if (cursor.accept('CURRENT') && cursor.expect('ROW')) return 0;
  const distance = cursor.accept('UNBOUNDED') ? Infinity : wholeNumber(cursor);
  return cursor.expect('PRECEDING', 'FOLLOWING') === 'PRECEDING' ? -distance : distance;
}

/** What follows the word CASE. */
export function parseCase(cursor: Cursor): Term {
  const operand = cursor.sees('WHEN') ? undefined : parseTerm(cursor);
  const branches: { when: Term; then: Term }[] = [];
  cursor.expect('WHEN');
  do {
    const when = parseTerm(cursor);
    cursor.expect('THEN');
    branches.push({ when, then: parseTerm(cursor) });
  } while (cursor.accept('WHEN'));
  const otherwise = cursor.accept('ELSE') && parseTerm(cursor);
  cursor.expect('END');
  return { kind: 'case', operand, branches, otherwise };
}
