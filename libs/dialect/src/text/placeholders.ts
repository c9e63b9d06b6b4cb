import { invalidQuery } from '@tenon/errors';
import type { Lexicon } from './lexicon';
import { codeOf, isWordCharacter } from './scanner';

export interface Placeholder {
  /** A name, or a position counted from 0. */
  readonly key: string | number;
  /** The `int` of `{limit:int}`. */
  readonly type?: string | undefined;
}

/** Text and placeholders, in the order in which they were written. */
export type Template = readonly (string | Placeholder)[];

interface Found {
  readonly start: number;
  readonly end: number;
  readonly part: string | Placeholder;
}

// `::` is matched so that a cast is stepped over, and brackets so that array slices are known.
const NAMED = /::|[[\]()]|:([\p{L}_][\p{L}\p{N}_]*)(:(?!:(?!:)))?|\{([\p{L}_][\p{L}\p{N}_]*)(?::([\w-]+))?\}/gu;
const OPENS_ARRAY = /(?:\bARRAY|[[,])\s*$/i;
const POSITIONAL = /\?\?|\?(\d*)/g;
const DOLLAR_NUMBERED = /(?<![\w$\u0080-\uffff])\$(\d+)/g;

/**
 * Finds the placeholders of one style, and leaves marks of the other style for the engine to read. With named
 * parameters a `?` can only be an operator, and with positional ones `:name` can only be a label or an array bound.
 */
export function parseTemplate(text: string, style: 'named' | 'positional', lexicon: Lexicon): Template {
  const code = codeOf(text, lexicon);
  const template: (string | Placeholder)[] = [];
  let at = 0;
  for (const { start, end, part } of style === 'named' ? findNamed(code) : findPositional(code, lexicon)) {
    template.push(text.slice(at, start), part);
    at = end;
  }
  template.push(text.slice(at));
  return template;
}

function findNamed(code: string): Found[] {
  const found: Found[] = [];
  /** For each bracket that is open, whether it is a subscript. */
  const open: boolean[] = [];
  for (const { 0: mark, 1: colonName, 3: braceName, 4: type, index: start } of code.matchAll(NAMED)) {
    if (mark === '[' || mark === '(')
      open.push(mark === '[' && !OPENS_ARRAY.test(code.slice(Math.max(0, start - 40), start)));
    else if (mark === ']' || mark === ')') open.pop();
    const key = braceName ?? colonName;
    if (key === undefined) continue;
    const isLabelOrSlice = colonName !== undefined && followsValue(code, start, open.at(-1) ?? false);
    if (!isLabelOrSlice) found.push({ start, end: start + mark.length, part: { key, type } });
  }
  return found;
}

/** True for the colon of `retry:LOOP`, `tags[1:n]` and `tags[f(x) :n]`. */
function followsValue(code: string, colonAt: number, inSubscript: boolean): boolean {
  let before = colonAt - 1;
  if (!inSubscript) return isWordCharacter(code[before]);
  while (code[before] === ' ') before--;
  return isWordCharacter(code[before]) || ")]'".includes(code[before]!);
}

function findPositional(code: string, lexicon: Lexicon): Found[] {
  const native = lexicon.dollarQuotes ? [...code.matchAll(DOLLAR_NUMBERED)] : [];
  if (native.length > 0) return native.map((match) => foundAt(match, { key: Number(match[1]) - 1 }));

  const found: Found[] = [];
  let position = 0;
  for (const match of code.matchAll(POSITIONAL)) {
    if (match[0] === '??') found.push(foundAt(match, '?'));
    else if (match[1]) throw invalidQuery(`The placeholder ${match[0]} has a number. Write ? alone, or use a :name.`);
    else if (!(lexicon.questionOperators && isOperatorAt(code, match.index))) {
      found.push(foundAt(match, { key: position++ }));
    }
  }
  return found;
}

/** `?|`, `?&` and `@?` are operators, but `?||` and `?&&` are a placeholder before one. */
function isOperatorAt(code: string, at: number): boolean {
  const next = code[at + 1];
  return ((next === '|' || next === '&') && code[at + 2] !== next) || code[at - 1] === '@';
}

function foundAt(match: RegExpExecArray, part: string | Placeholder): Found {
  return { start: match.index, end: match.index + match[0].length, part };
}
