/** The lexical rules in which engines differ. */
export interface Lexicon {
  /** Each character that opens a quoted name, with the one that closes it. */
  readonly nameQuotes: Readonly<Record<string, string>>;
  /** The characters that open and close a string. */
  readonly stringQuotes: string;
  /** Where a backslash escapes the next character: in every string, only in `E'...'`, or nowhere. */
  readonly backslashEscapes: 'always' | 'prefixed' | 'never';
  /** `$tag$ ... $tag$` is a string, and `$1` a parameter. */
  readonly dollarQuotes: boolean;
  readonly nestedComments: boolean;
  /** A carriage return ends a line comment, as a line feed does. */
  readonly returnEndsComment: boolean;
  /** `#` starts a comment, `--` starts one only before white space, and `/*!` holds code. */
  readonly mysqlComments: boolean;
  /** `?|` and `?&` are operators. */
  readonly questionOperators: boolean;
}

/** Standard SQL. Each engine's lexicon states where it differs. */
export const STANDARD_LEXICON: Lexicon = {
  nameQuotes: { '"': '"' },
  stringQuotes: "'",
  backslashEscapes: 'never',
  dollarQuotes: false,
  nestedComments: false,
  returnEndsComment: false,
  mysqlComments: false,
  questionOperators: false,
};
