import type { Lexicon } from './lexicon';

export interface Span {
  readonly kind: 'code' | 'string' | 'name' | 'comment';
  readonly start: number;
  readonly end: number;
}

const OPENER = /['"`[$#]|--|\/\*/g;
const WORD_CHARACTER = /[\w$\u0080-\uffff]/;
const DOLLAR_TAG = /\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/y;
const EXECUTABLE_COMMENT = /\/\*M?!/y;
const LINE_END = /[\r\n]/g;
const CONTINUATION = /[ \t]*[\r\n]\s*'/y;
const COMMENT_EDGE = /\/\*|\*\//g;

export const isWordCharacter = (character: string | undefined): boolean =>
  character !== undefined && WORD_CHARACTER.test(character);

/**
 * Splits SQL into code, strings, quoted names and comments, as the engine would. The spans cover the whole text. A span
 * that is never closed runs to the end, and the server is left to report the error.
 */
export function* scan(text: string, lexicon: Lexicon): Generator<Span, void> {
  let codeStart = 0;
  for (let from = 0; ;) {
    const opener = matchAt(OPENER, text, from);
    if (!opener) break;
    const span = spanAt(text, opener.index, lexicon);
    from = span?.end ?? opener.index + 1;
    if (!span) continue;
    if (span.start > codeStart) yield { kind: 'code', start: codeStart, end: span.start };
    yield span;
    codeStart = span.end;
  }
  if (codeStart < text.length) yield { kind: 'code', start: codeStart, end: text.length };
}

function spanAt(text: string, start: number, lexicon: Lexicon): Span | undefined {
  const opener = text[start]!;
  if (lexicon.stringQuotes.includes(opener)) {
    return { kind: 'string', start, end: endOfString(text, start, lexicon) };
  }
  const closer = lexicon.nameQuotes[opener];
  if (closer) return { kind: 'name', start, end: endOfQuoted(text, start, closer, false) };
  if (opener === '$') {
    const tag = lexicon.dollarQuotes && !isWordCharacter(text[start - 1]) && matchAt(DOLLAR_TAG, text, start)?.[0];
    return tag ? { kind: 'string', start, end: after(text, tag, start + tag.length) } : undefined;
  }
  const end = endOfComment(text, start, lexicon);
  return end === undefined ? undefined : { kind: 'comment', start, end };
}

function endOfString(text: string, start: number, lexicon: Lexicon): number {
  const escapes = takesEscapes(text, start, lexicon);
  let end = endOfQuoted(text, start, text[start]!, escapes);
  if (!escapes || lexicon.backslashEscapes !== 'prefixed') return end;
  // An `E'...'` string that is continued after a line break still has backslash escapes.
  for (let gap; (gap = matchAt(CONTINUATION, text, end));) end = endOfQuoted(text, end + gap[0].length - 1, "'", true);
  return end;
}

function takesEscapes(text: string, quoteAt: number, { backslashEscapes }: Lexicon): boolean {
  if (backslashEscapes !== 'prefixed') return backslashEscapes === 'always';
  return text[quoteAt - 1]?.toUpperCase() === 'E' && !isWordCharacter(text[quoteAt - 2]);
}

function endOfQuoted(text: string, start: number, closer: string, escapes: boolean): number {
  for (let at = start + 1; at < text.length; at++) {
    if (escapes && text[at] === '\\') at++;
    else if (text[at] === closer) {
      if (closer !== text[start] || text[at + 1] !== closer) return at + 1;
      at++;
    }
  }
  return text.length;
}

function endOfComment(text: string, start: number, lexicon: Lexicon): number | undefined {
  const { mysqlComments, nestedComments, returnEndsComment } = lexicon;
  switch (text[start]) {
    case '#':
      return mysqlComments ? after(text, '\n', start) : undefined;
    case '-':
      if (returnEndsComment) return (matchAt(LINE_END, text, start)?.index ?? text.length - 1) + 1;
      return mysqlComments && text.charCodeAt(start + 2) > 0x20 ? undefined : after(text, '\n', start);
    case '/':
      if (mysqlComments && matchAt(EXECUTABLE_COMMENT, text, start)) return undefined;
      return nestedComments ? endOfNestedComment(text, start) : after(text, '*/', start + 2);
    default:
      return undefined;
  }
}

function endOfNestedComment(text: string, start: number): number {
  let at = start + 2;
  for (let depth = 1; depth > 0;) {
    const edge = matchAt(COMMENT_EDGE, text, at);
    if (!edge) return text.length;
    depth += edge[0] === '/*' ? 1 : -1;
    at = edge.index + 2;
  }
  return at;
}

function after(text: string, closer: string, from: number): number {
  const at = text.indexOf(closer, from);
  return at < 0 ? text.length : at + closer.length;
}

function matchAt(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}

/** The text with its comments blanked and its strings and quoted names filled with `'`. Offsets stay as they were. */
export function codeOf(text: string, lexicon: Lexicon): string {
  let code = '';
  for (const { kind, start, end } of scan(text, lexicon)) {
    code += kind === 'code' ? text.slice(start, end) : (kind === 'comment' ? ' ' : "'").repeat(end - start);
  }
  return code;
}
