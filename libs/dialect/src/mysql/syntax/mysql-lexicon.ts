import { type Lexicon, STANDARD_LEXICON } from '../../text/lexicon';

/** For SQL that the catalog prints, which does not depend on the session's SQL mode. */
export const MYSQL_CATALOG_LEXICON: Lexicon = {
  ...STANDARD_LEXICON,
  nameQuotes: { '`': '`', '"': '"' },
  backslashEscapes: 'always',
};

/** For SQL that a session with this `sql_mode` runs. */
export function lexiconFor(sqlMode: string): Lexicon {
  const ansiQuotes = sqlMode.includes('ANSI_QUOTES');
  return {
    nameQuotes: ansiQuotes ? { '`': '`', '"': '"' } : { '`': '`' },
    stringQuotes: ansiQuotes ? "'" : `'"`,
    backslashEscapes: sqlMode.includes('NO_BACKSLASH_ESCAPES') ? 'never' : 'always',
    dollarQuotes: false,
    nestedComments: false,
    returnEndsComment: false,
    mysqlComments: true,
    questionOperators: false,
  };
}
