import { constantDefault, NUMERAL } from '../../schema/constant-default';
import { present } from '../../schema/descriptions';
import type { Column, ColumnDefault, ValueType } from '../../schema/schema-model';
import { keywordOf, textOf, tokenize, unquoted, withoutOuterParentheses } from '../../text/tokens';
import { SQLITE_LEXICON } from '../syntax/sqlite-lexicon';
import { sqliteValueType } from '../syntax/sqlite-types';
import { enumMembers } from './sqlite-constraints';
import { allClauses, argumentsOf, hasKeyword, type TableSyntax } from './table-syntax';

export interface ColumnRow {
  table: string;
  name: string;
  type: string;
  required: number;
  fallback: string | null;
  keyPosition: number;
  /** 2 for a virtual generated column, 3 for a stored one. */
  hidden: number;
}

/** The column that is another name for the row id, if there is one. */
export function rowIdColumn(rows: readonly ColumnRow[], syntax: TableSyntax): string | undefined {
  const [key, ...others] = rows.filter((row) => row.keyPosition > 0);
  if (key?.type.toUpperCase() !== 'INTEGER' || others.length > 0 || /ROWID/i.test(syntax.tail)) return undefined;
  // INTEGER PRIMARY KEY DESC is an ordinary key, by an old mistake that SQLite keeps.
  const descending = allClauses(syntax).some((clause) => clause.kind === 'PRIMARY' && hasKeyword(clause, 'DESC'));
  return descending ? undefined : key.name;
}

export function neverReusesIds(syntax: TableSyntax): boolean {
  const key = allClauses(syntax).find(({ kind }) => kind === 'PRIMARY');
  return (
    key !== undefined && [...key.tokens, ...argumentsOf(key)].some((token) => keywordOf(token) === 'AUTOINCREMENT')
  );
}

/** @param syntax Absent for a view. */
export function sqliteColumn(row: ColumnRow, syntax?: TableSyntax, isRowId = false): Column {
  const clauses = syntax?.columns.find(({ name }) => name === row.name)?.clauses ?? [];
  const values = clauses.map((clause) => enumMembers(clause, syntax!)).find(Boolean);
  const valueType = { ...sqliteValueType(row.type), ...(values && { type: 'enum' as const, values }) };
  const formula = clauses.find(({ kind }) => kind === 'GENERATED' || kind === 'AS');
  const collation = clauses.findLast(({ kind }) => kind === 'COLLATE')?.tokens[1];
  return {
    name: row.name,
    ...valueType,
    nativeType: row.type,
    nullable: !row.required,
    default: row.fallback === null ? null : defaultOf(row.fallback, valueType),
    primary: false,
    autoIncrement: isRowId,
    ...present({
      reusesIds: isRowId && !neverReusesIds(syntax!),
      generated: formula && { expression: textOf(syntax!.sql, argumentsOf(formula)), stored: row.hidden === 3 },
      collation: collation && unquoted(collation).toUpperCase(),
    }),
    engine: 'sqlite',
  };
}

function defaultOf(written: string, type: ValueType): ColumnDefault {
  const sql = withoutOuterParentheses(written, SQLITE_LEXICON);
  // A column without a type stores 1, '1' and 1.0 as different values, so the literal's form must be kept.
  if (NUMERAL.test(sql) && type.type === 'other')
    return String(Number(sql)) === sql ? Number(sql) : { expression: sql };
  if (NUMERAL.test(sql)) return constantDefault(sql, type);
  const [token, ...rest] = tokenize(sql, SQLITE_LEXICON);
  if (!token || rest.length > 0 || /^\d/.test(sql)) return { expression: sql };
  const keyword = keywordOf(token);
  if (keyword === 'NULL') return null;
  if (keyword.startsWith('CURRENT_')) return { expression: keyword };
  if (keyword === 'TRUE' || keyword === 'FALSE') return constantDefault(keyword === 'TRUE' ? '1' : '0', type);
  // In a default, SQLite treats a name, quoted or not, as a string.
  return constantDefault(unquoted(token), type);
}
