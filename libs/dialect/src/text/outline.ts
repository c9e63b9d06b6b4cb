import type { Lexicon } from './lexicon';
import { codeOf } from './scanner';
import { flatTokens, type Token } from './tokens';

const VERSION_MARKS = /\/\*M?!\d*|\*\//g;

/** A statement's tokens. Code in a MySQL versioned comment counts as ordinary code. Offsets refer to `sql`. */
export function tokensOf(sql: string, lexicon: Lexicon): Token[] {
  let plain = sql;
  for (const { 0: mark, index } of lexicon.mysqlComments ? codeOf(sql, lexicon).matchAll(VERSION_MARKS) : []) {
    plain = plain.slice(0, index) + ' '.repeat(mark.length) + plain.slice(index + mark.length);
  }
  return [...flatTokens(plain, lexicon)];
}

/**
 * A statement in a form that patterns can rely on: upper case, with one space between tokens and none inside them. A
 * string or a quoted name that is more than a plain word is left empty.
 */
export function outlineOf(sql: string, lexicon: Lexicon): string {
  const shown = ({ kind, text }: Token): string => {
    if (kind !== 'string' && kind !== 'name') return text;
    const mark = kind === 'string' ? "'" : '"';
    return mark + (/^.(\w*).$/.exec(text)?.[1] ?? '') + mark;
  };
  return tokensOf(sql, lexicon).map(shown).join(' ').toUpperCase();
}
