import { quoted } from '@tenon/errors';
import { syntaxError } from './located-error';

export interface Token {
  /** A `word` may be a keyword. A `name` was quoted, so it never is. */
  readonly kind: 'word' | 'name' | 'text' | 'number' | 'parameter' | 'symbol' | 'end';
  /** Without its quotes. */
  readonly text: string;
  /** What the parser matches on: the word in capitals, or the symbol. */
  readonly mark?: string;
  readonly at: number;
  /** Of a parameter: its name, or its position from 0. */
  readonly key?: string | number;
  readonly type?: string | undefined;
}

const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_]*`;
const BLANK = /\s+|--[^\r\n]*/y;
const WORD = /[\p{L}_$][\p{L}\p{M}\p{N}_$]*/uy;
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/iy;
const NAMED = new RegExp(String.raw`:(${NAME}):?|\{(${NAME})(?::([\w-]+))?\}`, 'uy');
const POSITIONAL = /\?(\d*)|\$(\d+)/y;
const SYMBOL = /<>|!=|<=|>=|\|\||[=<>+\-*/%(),.;]/y;
const CLOSERS: Readonly<Record<string, string>> = { "'": "'", '"': '"', '`': '`', '[': ']' };

/** Always ends with an `end` token. */
export function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  let next = 0;
  let positions = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = next;
    const match = pattern.exec(text);
    if (match) next = pattern.lastIndex;
    return match;
  };

  function quotation(at: number, closer: string): Token {
    let end = text.indexOf(closer, at + 1);
    while (end >= 0 && text[end + 1] === closer) end = text.indexOf(closer, end + 2);
    if (end < 0) throw syntaxError(text, `This ${text[at]} is never closed.`, at);
    next = end + 1;
    return {
      kind: closer === "'" ? 'text' : 'name',
      text: text.slice(at + 1, end).replaceAll(closer + closer, closer),
      at,
    };
  }

  function token(at: number): Token {
    const closer = CLOSERS[text[at]!];
    if (closer) return quotation(at, closer);
    let match: RegExpExecArray | null;
    if ((match = take(POSITIONAL))) {
      if (match[1])
        throw syntaxError(text, `The placeholder ${match[0]} has a number. Write ? alone, or use a :name.`, at);
      if (Number(match[2]) === 0) throw syntaxError(text, 'Placeholders are counted from $1.', at);
      return { kind: 'parameter', text: match[0], key: match[2] ? Number(match[2]) - 1 : positions++, at };
    }
    if ((match = take(NAMED)))
      return { kind: 'parameter', text: match[0], key: match[1] ?? match[2]!, type: match[3], at };
    if ((match = take(WORD)))
      return {
        kind: 'word',
        text: match[0],
        mark: match[0].replace(/[a-z]+/g, (letters) => letters.toUpperCase()),
        at,
      };
    if ((match = take(NUMBER))) {
      if (take(WORD)) throw syntaxError(text, `${quoted(text.slice(at, next))} is neither a number nor a name.`, at);
      return { kind: 'number', text: match[0].replace(/^\./, '0.').replace(/\.(?!\d)/, '.0'), at };
    }
    if ((match = take(SYMBOL)))
      return { kind: 'symbol', text: match[0], mark: match[0] === '!=' ? '<>' : match[0], at };
    const hint = text.startsWith('::', at) ? ' For a cast, write CAST(x AS type).' : '';
    throw syntaxError(
      text,
      `The character ${quoted(String.fromCodePoint(text.codePointAt(at)!))} means nothing here.${hint}`,
      at,
    );
  }

  while (next < text.length) {
    if (take(BLANK)) continue;
    if (!text.startsWith('/*', next)) tokens.push(token(next));
    else {
      const end = text.indexOf('*/', next + 2);
      if (end < 0) throw syntaxError(text, 'This comment is never closed.', next);
      next = end + 2;
    }
  }
  tokens.push({ kind: 'end', text: '', at: text.trimEnd().length });
  return tokens;
}
