import type { Lexicon } from './lexicon';
import { scan } from './scanner';

/** A word, a string, a quoted name, one other character, or all that a pair of parentheses holds. */
export interface Token {
  readonly kind: 'word' | 'string' | 'name' | 'symbol' | 'group';
  readonly text: string;
  readonly start: number;
  readonly end: number;
  /** What a group holds; empty for the other kinds. */
  readonly inner: readonly Token[];
}

const WORD_OR_SYMBOL = /([\w$\u0080-\uffff]+)|\S/g;

/** Every token in order, with parentheses as symbols and without the comments. */
export function* flatTokens(sql: string, lexicon: Lexicon): Generator<Token, void> {
  for (const { kind, start, end } of scan(sql, lexicon)) {
    const text = sql.slice(start, end);
    if (kind === 'string' || kind === 'name') yield { kind, text, start, end, inner: [] };
    if (kind !== 'code') continue;
    for (const { 0: piece, 1: word, index } of text.matchAll(WORD_OR_SYMBOL)) {
      const at = start + index;
      yield { kind: word ? 'word' : 'symbol', text: piece, start: at, end: at + piece.length, inner: [] };
    }
  }
}

export function tokenize(sql: string, lexicon: Lexicon): Token[] {
  const tokens: Token[] = [];
  const opened: number[] = [];
  for (const token of flatTokens(sql, lexicon)) {
    if (token.text === '(') opened.push(tokens.length);
    if (token.text === ')' && opened.length > 0) {
      const [opener, ...inner] = tokens.splice(opened.pop()!);
      const { start } = opener!;
      tokens.push({ kind: 'group', text: sql.slice(start, token.end), start, end: token.end, inner });
    } else tokens.push(token);
  }
  return tokens;
}

export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  const items: Token[][] = [[]];
  for (const token of tokens) {
    if (token.text === ',') items.push([]);
    else items.at(-1)!.push(token);
  }
  return items;
}

/** A bare word in upper case, and the empty string for anything else. */
export const keywordOf = (token: Token | undefined): string => (token?.kind === 'word' ? token.text.toUpperCase() : '');

export function unquoted({ kind, text }: Token): string {
  if (kind !== 'name' && kind !== 'string') return text;
  const closer = text.at(-1)!;
  return text.slice(1, -1).replaceAll(closer + closer, closer);
}

/** The stretch of `sql` from the first of the tokens to the last. */
export function textOf(sql: string, tokens: readonly Token[]): string {
  return tokens.length === 0 ? '' : sql.slice(tokens[0]!.start, tokens.at(-1)!.end);
}

export function withoutOuterParentheses(sql: string, lexicon: Lexicon): string {
  let tokens: readonly Token[] = tokenize(sql, lexicon);
  while (tokens.length === 1 && tokens[0]!.kind === 'group') tokens = tokens[0]!.inner;
  return textOf(sql, tokens);
}

/** Whether an expression names the column. A function, a type or a collation of the same name does not count. */
export function mentionsColumn(sql: string, column: string, lexicon: Lexicon): boolean {
  return [...flatTokens(sql, lexicon)].some((token, at, all) => {
    if (token.kind === 'string' || all[at + 1]?.text === '(' || /^(?:AS|COLLATE)$/.test(keywordOf(all[at - 1])))
      return false;
    return unquoted(token).toLowerCase() === column.toLowerCase();
  });
}
