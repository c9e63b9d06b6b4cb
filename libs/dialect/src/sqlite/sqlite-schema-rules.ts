import { SchemaRules } from '../base/schema-rules';
import type { Lexicon } from '../text/lexicon';
import { flatTokens, type Token, unquoted } from '../text/tokens';
import { SQLITE_LEXICON } from './syntax/sqlite-lexicon';

export class SqliteSchemaRules extends SchemaRules {
  readonly lexicon: Lexicon = SQLITE_LEXICON;
  override readonly rebuildsTables: boolean = true;

  readonly otherObjectsQuery: string =
    "SELECT type AS kind, name, tbl_name AS owner, sql AS body FROM sqlite_master WHERE type = 'trigger'";

  // SQLite keeps SQL as it was typed, while the other engines normalize it. So it is normalized here.
  override canonicalSql(sql: string): string {
    return [...flatTokens(sql, SQLITE_LEXICON)].map(spelling).join(' ');
  }
}

function spelling(token: Token): string {
  if (token.kind === 'string') return token.text;
  const text = unquoted(token).toLowerCase();
  return token.kind === 'name' && /\W/.test(text) ? JSON.stringify(text) : text;
}
