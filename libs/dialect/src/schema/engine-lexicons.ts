import type { Lexicon } from '../text/lexicon';
import type { Engine } from './schema-model';

const STANDARD: Lexicon = {
  nameQuotes: { '"': '"' },
  stringQuotes: "'",
  backslashEscapes: 'never',
  dollarQuotes: false,
  nestedComments: false,
  mysqlComments: false,
  questionOperators: false,
};

/** How to read the SQL in each engine's catalog, which follows no session's settings and may be read far from it. */
export const LEXICONS: Readonly<Record<Engine, Lexicon>> = {
  postgres: { ...STANDARD, backslashEscapes: 'prefixed' },
  mysql: { ...STANDARD, nameQuotes: { '`': '`', '"': '"' }, backslashEscapes: 'always' },
  sqlite: { ...STANDARD, nameQuotes: { '"': '"', '`': '`', '[': ']' } },
};
