import type { Lexicon } from './lexicon';
import { codeOf, scan } from './scanner';

/** A statement without its values and comments, which makes it safe to send out of the process. */
export interface SqlShape {
  /** With `?` for each value. A list of values, or of rows, is cut to its first. */
  readonly text: string;
  /** With the engine's placeholder for each value, so that a server can still read it. */
  readonly template: string;
}

const VALUE = /(?<![\w$\u0080-\uffff])(?:\$\d+|0[xbo][\da-f_]+|(?:\d[\d_]*(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)(?![\w$])/gi;
const STRING_PREFIX = /(?<![\w$])(?:[benx]|u&|_\w+)$/i;
/**
 * Matches the text before a literal that is part of the syntax. A placeholder there would fail or change the meaning.
 */
const SYNTAX =
  /\b(?:ESCAPE|LIMIT|OFFSET|(?:ORDER|GROUP) BY(?: \d+(?: ASC| DESC)?,)*) $|\b(?:DECIMAL|NUMERIC|CHAR|VARCHAR) ?\((?:\d+, ?)?$/i;
const LOOK_BACK = 80;

export function shapeOf(
  sql: string,
  dialect: { readonly lexicon: Lexicon; placeholder(position: number): string },
): SqlShape {
  const { lexicon } = dialect;
  let position = 0;
  for (const [, digits] of codeOf(sql, lexicon).matchAll(/\$(\d{1,5})/g)) position = Math.max(position, Number(digits));
  const [text, template]: [string[], string[]] = [[], []];
  let recent = '';
  const add = (shown: string, sent = shown): void => {
    text.push(shown);
    template.push(sent);
    recent = (recent + sent).slice(-LOOK_BACK);
  };
  const addCode = (code: string): void =>
    add(code.replace(/\s+/g, ' ').slice(recent.endsWith(' ') && /^\s/.test(code) ? 1 : 0));
  const addValue = (value: string): void =>
    add('?', /^(?:\$\d+|0|1)$/.test(value) || SYNTAX.test(recent) ? value : dialect.placeholder(++position));

  const spans = [...scan(sql, lexicon)];
  for (const [at, { kind, start, end }] of spans.entries()) {
    let piece = sql.slice(start, end);
    if (kind === 'name') add(piece);
    else if (kind === 'comment') addCode(' ');
    else if (kind === 'string') addValue(piece);
    else {
      if (spans[at + 1]?.kind === 'string') piece = piece.replace(STRING_PREFIX, '');
      let from = 0;
      for (const { 0: value, index } of piece.matchAll(VALUE)) {
        addCode(piece.slice(from, index));
        addValue(value);
        from = index + value.length;
      }
      addCode(piece.slice(from));
    }
  }
  return { text: withoutRepeats(tidy(text)), template: tidy(template) };
}

const tidy = (pieces: string[]): string => pieces.join('').trim().replace(/ ?;$/, '');

const withoutRepeats = (text: string): string =>
  text.replace(/\b(IN ?\( ?\?)(?: ?, ?\?)+/gi, '$1').replace(/(\((?:\?|DEFAULT)[^()]*\))(?:, ?\1)+/g, '$1');
