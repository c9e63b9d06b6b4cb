import { type Lexicon, STANDARD_LEXICON } from '../../text/lexicon';

export const SQLITE_LEXICON: Lexicon = { ...STANDARD_LEXICON, nameQuotes: { '"': '"', '`': '`', '[': ']' } };
