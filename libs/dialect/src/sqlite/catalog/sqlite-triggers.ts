import type { StoredObject } from '../../base/catalog';
import type { WriteEvent } from '../../schema/schema-model';
import type { Trigger } from '../../schema/trigger-effects';
import { keywordOf, textOf, tokenize } from '../../text/tokens';
import { SQLITE_LEXICON } from '../syntax/sqlite-lexicon';
import { folded, keysOf } from './sqlite-constraints';
import { allClauses, type Clause, parseTable } from './table-syntax';

/** The triggers, and the tables whose own conflict clauses drop or replace rows as a trigger might. */
export function sqliteTriggers(objects: readonly StoredObject[]): Trigger[] {
  const relations = objects.filter(({ kind }) => kind === 'table' || kind === 'view');
  const names = new Map(relations.map(({ name }) => [folded(name), name]));
  return objects.flatMap(({ kind, table, sql }): Trigger | [] => {
    if (kind === 'trigger') return parseTrigger(names.get(folded(table)) ?? table, sql);
    return kind === 'table' && /\bCONFLICT\b/i.test(sql) ? parseConflictClauses(table, sql) : [];
  });
}

function parseConflictClauses(table: string, sql: string): Trigger | [] {
  const syntax = parseTable(sql);
  const clauses = allClauses(syntax);
  if (!clauses.some((clause) => /^(?:IGNORE|REPLACE|FAIL)$/.test(resolutionOf(clause)))) return [];
  const replacingKeys = clauses
    .filter((clause) => (clause.kind === 'PRIMARY' || clause.kind === 'UNIQUE') && resolutionOf(clause) === 'REPLACE')
    .map((clause) => keysOf(clause, syntax).columns);
  return { table, events: ['insert', 'update'], body: undefined, editsRow: false, skipsRows: true, replacingKeys };
}

/** The word after ON CONFLICT, or '' where the clause has none. */
function resolutionOf({ tokens }: Clause): string {
  return /\bON CONFLICT (\w+)/.exec(tokens.map(keywordOf).join(' '))?.[1] ?? '';
}

function parseTrigger(table: string, sql: string): Trigger {
  const tokens = tokenize(sql, SQLITE_LEXICON);
  const words = tokens.map(keywordOf);
  const event = words.find((word) => word === 'INSERT' || word === 'UPDATE' || word === 'DELETE')!;
  const body = textOf(sql, tokens.slice(words.indexOf('BEGIN') + 1));
  // FAIL raises an error and keeps the rows that the statement has already written.
  const skipsRows = words.includes('INSTEAD') || /\bRAISE\s*\(\s*(?:IGNORE|FAIL)\b/i.test(body);
  return { table, events: [event.toLowerCase() as WriteEvent], body, editsRow: false, skipsRows };
}
