import { checkLimit, LIMITS } from '@tenon/errors';
import type { tree } from '@tenon/query-builder';
import { Cursor } from './cursor';
import { parseQuery, seesQuery } from './parse-query';
import { parseName, parseTerm } from './parse-term';

export interface Parsed {
  readonly statement: tree.ModelStatement;
  /** How many parameters its positional placeholders take. */
  readonly positions: number;
  /** It has placeholders with names. */
  readonly named: boolean;
}

/** Reads one statement. It looks up no name, so the result serves every tenant and engine. */
export function parse(text: string): Parsed {
  checkLimit("The query's length", text.length, LIMITS.modelQueryLength, 'Bind long values and lists as parameters.');
  const cursor = new Cursor(text);
  const statement = parseStatement(cursor);
  const ended = cursor.accept(';');
  if (cursor.peek().kind !== 'end') {
    if (ended) cursor.fail('A query is one statement. Send the next by itself.');
    cursor.unexpected('the end of the query');
  }
  const { parameters } = cursor;
  const styleOf = ({ text, key }: (typeof parameters)[number]): string => (typeof key === 'string' ? ':' : text[0]!);
  const odd = parameters.find((parameter) => styleOf(parameter) !== styleOf(parameters[0]!));
  if (odd) cursor.fail('The placeholders of a query are all ?, all $1 or all named.', odd.at);
  const positions = parameters.reduce((most, { key }) => (typeof key === 'number' ? Math.max(most, key + 1) : most), 0);
  return { statement, positions, named: parameters.length > 0 && positions === 0 };
}

function parseStatement(cursor: Cursor): tree.ModelStatement {
  if (seesQuery(cursor) || cursor.sees('(')) return parseQuery(cursor);
  const verb = cursor.expect('SELECT', 'INSERT', 'UPDATE', 'DELETE');
  if (verb === 'INSERT') return insert(cursor);
  if (verb === 'DELETE') cursor.expect('FROM');
  const { at } = cursor;
  const name = cursor.anyName('a model');
  const target: tree.Target = { kind: 'named', name, alias: cursor.alias() ?? name, at };
  if (cursor.sees('JOIN', 'INNER', 'LEFT', 'USING', ','))
    cursor.fail(`${verb} takes one model. Reach the others with a subquery in WHERE.`);
  if (verb === 'DELETE') return { kind: 'delete', target, where: cursor.accept('WHERE') && parseTerm(cursor) };
  cursor.expect('SET');
  const set = cursor.list(() => {
    const field = parseName(cursor);
    cursor.expect('=');
    return { field, to: parseTerm(cursor) };
  });
  return { kind: 'update', target, set, where: cursor.accept('WHERE') && parseTerm(cursor) };
}

function insert(cursor: Cursor): tree.ModelInsert {
  cursor.expect('INTO');
  const { at } = cursor;
  const name = cursor.anyName('a model');
  const target: tree.Target = { kind: 'named', name, alias: name, at };
  if (!cursor.sees('('))
    cursor.fail('An INSERT lists its fields in parentheses, since their order may differ between tenants.');
  const fields = cursor.enclosed(() => cursor.list(() => parseName(cursor)));
  if (!cursor.accept('VALUES')) return { kind: 'insert', target, fields, source: parseQuery(cursor) };
  const source = cursor.list(() => {
    const start = cursor.at;
    const row = cursor.enclosed(() => cursor.list(() => parseTerm(cursor)));
    if (row.length !== fields.length)
      cursor.fail(`The INSERT names ${fields.length} fields, and this row has ${row.length} values.`, start);
    return row;
  });
  return { kind: 'insert', target, fields, source };
}
