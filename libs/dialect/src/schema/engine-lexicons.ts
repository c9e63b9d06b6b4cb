import type { Lexicon } from '../text/lexicon';
import type { Engine } from './schema-model';

const STANDARD: Lexicon = {
  nameQuotes: { '"': '"' },
  stringQuotes: "'",
  backslashEscapes: 'never',
  dollarQuotes: false,
  nestedComments: false,
  returnEndsComment: false,
  mysqlComments: false,
  questionOperators: false,
};

/** How to read each engine's SQL with no server at hand. MySQL's is that of its catalog; a session's depends on its modes. */
export const LEXICONS: Readonly<Record<Engine, Lexicon>> = {
  postgres: {
    ...STANDARD,
    backslashEscapes: 'prefixed',
    dollarQuotes: true,
    nestedComments: true,
    returnEndsComment: true,
    questionOperators: true,
  },
  mysql: { ...STANDARD, nameQuotes: { '`': '`', '"': '"' }, backslashEscapes: 'always' },
  sqlite: { ...STANDARD, nameQuotes: { '"': '"', '`': '`', '[': ']' } },
};
