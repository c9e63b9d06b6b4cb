import { type Lexicon, STANDARD_LEXICON } from '../../text/lexicon';

export const POSTGRES_LEXICON: Lexicon = {
  ...STANDARD_LEXICON,
  backslashEscapes: 'prefixed',
  dollarQuotes: true,
  nestedComments: true,
  returnEndsComment: true,
  questionOperators: true,
};
