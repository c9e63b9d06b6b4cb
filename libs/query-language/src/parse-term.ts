import type { BinaryOperator } from '@tenon/dialect';
import type { tree } from '@tenon/query-builder';
import type { Cursor } from './cursor';
import { parseCall, parseCase } from './parse-call';
import { parseQuery, seesQuery } from './parse-query';

type Term = tree.Term;

/** From the loosest to the tightest. */
const ARITHMETIC: readonly (readonly BinaryOperator[])[] = [['||'], ['+', '-'], ['*', '/', '%']];
const CONSTANTS = { NULL: null, TRUE: true, FALSE: false };

const not = (operand: Term): Term => ({ kind: 'not', operand, at: operand.at });

export function parseTerm(cursor: Cursor): Term {
  return logical(cursor, 'OR', () => logical(cursor, 'AND', () => negation(cursor)));
}

function logical(cursor: Cursor, operator: 'AND' | 'OR', operand: () => Term): Term {
  const operands = [operand()];
  while (cursor.accept(operator)) operands.push(operand());
  return operands.length === 1 ? operands[0]! : { kind: 'logical', operator, operands };
}

function negation(cursor: Cursor): Term {
  return cursor.accept('NOT') ? not(cursor.nested(() => negation(cursor))) : predicate(cursor);
}

function predicate(cursor: Cursor): Term {
  const operand = arithmetic(cursor);
  const { at } = cursor;
  const operator = cursor.accept('=', '<>', '<', '<=', '>', '>=');
  if (operator) return { kind: 'binary', operator, left: operand, right: arithmetic(cursor), at };
  const is = cursor.accept('IS');
  const negated = cursor.accept('NOT');
  if (!is && !negated && !cursor.sees('BETWEEN', 'IN', 'LIKE', 'ILIKE')) return operand;
  const test = is ? identity(cursor, operand) : membership(cursor, operand);
  return negated ? not({ ...test, at }) : { ...test, at };
}

function identity(cursor: Cursor, operand: Term): Term {
  const word = cursor.expect('NULL', 'TRUE', 'FALSE');
  if (word === 'NULL') return { kind: 'isNull', operand };
  const args: Term[] = [word === 'TRUE' ? operand : not(operand), { kind: 'value', value: false }];
  return { kind: 'call', name: 'COALESCE', args };
}

function membership(cursor: Cursor, operand: Term): Term {
  const lower = (term: Term): Term => ({ kind: 'call', name: 'LOWER', args: [term] });
  switch (cursor.expect('BETWEEN', 'IN', 'LIKE', 'ILIKE')) {
    case 'BETWEEN': {
      const low = arithmetic(cursor);
      cursor.expect('AND');
      return { kind: 'between', operand, low, high: arithmetic(cursor) };
    }
    case 'LIKE':
      return { kind: 'like', operand, pattern: arithmetic(cursor) };
    case 'ILIKE':
      return { kind: 'like', operand: lower(operand), pattern: lower(arithmetic(cursor)) };
    case 'IN': {
      if (cursor.peek().kind === 'parameter') return { kind: 'in', operand, candidates: [primary(cursor)] };
      const candidates = cursor.enclosed(() =>
        seesQuery(cursor) ? parseQuery(cursor) : cursor.list(() => parseTerm(cursor)),
      );
      return { kind: 'in', operand, candidates };
    }
  }
}

function arithmetic(cursor: Cursor, level = 0): Term {
  const operators = ARITHMETIC[level];
  if (!operators) return signed(cursor);
  return cursor.chain(() => {
    let left = arithmetic(cursor, level + 1);
    while (cursor.sees(...operators)) {
      cursor.deepen();
      const { mark, at } = cursor.next();
      left = { kind: 'binary', operator: mark as BinaryOperator, left, right: arithmetic(cursor, level + 1), at };
    }
    return left;
  });
}

function signed(cursor: Cursor): Term {
  const { at } = cursor;
  const operator = cursor.accept('+', '-');
  if (!operator) return primary(cursor);
  if (cursor.peek().kind === 'number')
    return { kind: 'number', digits: (operator === '-' ? '-' : '') + cursor.next().text, at };
  return {
    kind: 'binary',
    operator,
    left: { kind: 'number', digits: '0' },
    right: cursor.nested(() => signed(cursor)),
    at,
  };
}

function primary(cursor: Cursor): Term {
  const { kind, text, key, type, at } = cursor.peek();
  if (kind === 'number' || kind === 'text' || kind === 'parameter') {
    cursor.next();
    return kind === 'number'
      ? { kind, digits: text, at }
      : kind === 'text'
        ? { kind, text, at }
        : { kind, key: key!, type, at };
  }
  if (cursor.sees('('))
    return cursor.enclosed(() =>
      seesQuery(cursor) ? { kind: 'subquery', query: parseQuery(cursor), at } : parseTerm(cursor),
    );
  if (cursor.peek(1).mark === '.') return parseName(cursor);
  if (cursor.peek(1).mark === '(' && cursor.sees('ANY', 'SOME', 'ALL'))
    cursor.fail('Not every engine compares with ANY or ALL. Use IN or EXISTS.');
  const constant = cursor.accept('NULL', 'TRUE', 'FALSE');
  if (constant) return { kind: 'value', value: CONSTANTS[constant], at };
  if (cursor.accept('EXISTS')) return { kind: 'exists', query: cursor.enclosed(() => parseQuery(cursor)), at };
  if (cursor.accept('CASE')) return { ...cursor.nested(() => parseCase(cursor)), at };
  if (cursor.accept('CURRENT_TIMESTAMP')) return { kind: 'now', at };
  if (cursor.accept('CURRENT_DATE')) return { kind: 'call', name: 'DATE', args: [{ kind: 'now' }], at };
  if (kind === 'word' && cursor.peek(1).mark === '(' && (cursor.seesName() || cursor.sees('LEFT', 'RIGHT')))
    return parseCall(cursor);
  return cursor.seesName() ? parseName(cursor) : cursor.unexpected('a field, a value or an expression');
}

/** `field` or `alias.field`. */
export function parseName(cursor: Cursor): tree.TermOf<'name'> {
  const { at } = cursor;
  const first = cursor.anyName('a field');
  if (!cursor.accept('.')) return { kind: 'name', name: first, at };
  const name = cursor.anyName('a field');
  if (cursor.sees('.'))
    cursor.fail(`A name has one dot at most. To follow a relation, join it: JOIN ${first}.${name} x.`, at);
  return { kind: 'name', qualifier: first, name, at };
}
