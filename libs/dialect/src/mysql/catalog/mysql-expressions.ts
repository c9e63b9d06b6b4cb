import { isUtf8 } from 'node:buffer';
import { flatTokens, keywordOf, type Token, unquoted, withoutOuterParentheses } from '../../text/tokens';
import { MYSQL_CATALOG_LEXICON } from '../syntax/mysql-lexicon';

/** Where the catalog's rows came from. */
export interface Origin {
  readonly database: string;
  readonly isMariadb: boolean;
}

const BEFORE_A_TABLE = /^(?:FROM|JOIN|STRAIGHT_JOIN|NEXTVAL|LASTVAL)$/;

/** Rewrites an expression from the catalog so that it does not depend on the database's name. */
export function mysqlExpression(printed: string, { database, isMariadb }: Origin): string {
  const sql = isMariadb ? printed : asWritten(printed);
  return withoutOuterParentheses(withoutDatabase(sql, database), MYSQL_CATALOG_LEXICON);
}

/** MySQL 8 escapes the whole expression once more, as if it were a string, and shows each byte as a character. */
function asWritten(printed: string): string {
  const sql = printed.replace(/\\(['\\])/g, '$1');
  const bytes = Buffer.from(sql, 'latin1');
  return bytes.toString('latin1') === sql && isUtf8(bytes) ? bytes.toString() : sql;
}

export function withoutDatabase(sql: string, database: string): string {
  const tokens = [...flatTokens(sql, MYSQL_CATALOG_LEXICON)];
  let kept = '';
  let from = 0;
  for (const [at, token] of tokens.entries()) {
    if (token.kind !== 'name' || unquoted(token) !== database || !isDatabasePosition(tokens, at)) continue;
    kept += sql.slice(from, token.start);
    from = tokens[at + 1]!.end;
  }
  return kept + sql.slice(from);
}

/**
 * Whether the name at this position is a database's. The name alone does not tell, because a table or an alias may have
 * the same name as the database.
 */
function isDatabasePosition(tokens: readonly Token[], at: number): boolean {
  if (tokens[at + 1]?.text !== '.' || tokens[at - 1]?.text === '.') return false;
  if (tokens[at + 3]?.text === '.' || tokens[at + 3]?.text === '(') return true;
  let before = at - 1;
  while (tokens[before]?.text === '(') before--;
  return BEFORE_A_TABLE.test(keywordOf(tokens[before]));
}
