import type { Lexicon } from './lexicon';
import { codeOf } from './scanner';

export interface ScriptStatement {
  /** Without its delimiter, or the comments around it. */
  readonly sql: string;
  /** Counted from 1. */
  readonly line: number;
}

const DELIMITER_COMMAND = /DELIMITER[ \t]+(\S+)[^\n]*/iy;
/** A line for psql or the mysql client, or the one with which mariadb-dump begins. */
const CLIENT_COMMAND = /\\[^\n]*|\/\*M?!999999\\-[^\n]*?\*\//y;
const HAS_BODY =
  /^(?:(?:CREATE|ALTER)\b(?:(?!\b(?:TABLE|VIEW|INDEX)\b)[^;])*?\b(?:TRIGGER|FUNCTION|PROCEDURE|EVENT|RULE|PACKAGE)|BEGIN\s+NOT\s+ATOMIC|IF|WHILE|REPEAT|LOOP|FOR)\b/i;
const TOKEN = /[\w$\u0080-\uffff]+|\S/g;
/** After these, `begin` is a column's name. */
const BEFORE_A_NAME = /^(?:[.,=<>+*@-]|SELECT|SET|OF|BY|WHERE|WHEN|AND|OR)$/;
const BEFORE_A_STATEMENT = /^(?:[;:]|BEGIN|ATOMIC|ROW|DO|LOOP)$/;

/** Cuts a file into statements as the engine's own client would. A command for that client is a statement too. */
export function splitScript(text: string, lexicon: Lexicon): ScriptStatement[] {
  const code = codeOf(text, lexicon);
  const statements: ScriptStatement[] = [];
  let delimiter = ';';
  let line = 1;
  let counted = 0;
  for (let start = 0; start < code.length;) {
    if (/[\s;]/.test(code[start]!) && !code.startsWith(delimiter, start)) {
      start++;
      continue;
    }
    const setting = matchAt(DELIMITER_COMMAND, text, start);
    if (setting) {
      delimiter = setting[1]!;
      start += setting[0].length;
      continue;
    }
    const command = matchAt(CLIENT_COMMAND, text, start)?.[0];
    const end = command ? start + command.length : endOfStatement(code, start, delimiter);
    const sql = text.slice(start, start + trimmedLength(code.slice(start, end)));
    for (; counted < start; counted++) if (text[counted] === '\n') line++;
    if (sql) statements.push({ sql, line });
    start = end + (code.startsWith(delimiter, end) ? delimiter.length : 0);
  }
  return statements;
}

function endOfStatement(code: string, start: number, delimiter: string): number {
  const next = (mark: string): number => {
    const at = code.indexOf(mark, start);
    return at < 0 ? code.length : at;
  };
  const first = Math.min(next(';'), next(delimiter));
  const head = code.slice(start, first).replace(/\/\*M?!\d*|\*\//g, ' ');
  if (!HAS_BODY.test(head.trimStart())) return first;
  return delimiter === ';' ? endOfBody(code, start) : next(delimiter);
}

/**
 * Finds where a body ends. An END closes a block only at the start of a statement, which distinguishes it from the END
 * of a CASE expression and from a column called `end`.
 */
function endOfBody(code: string, start: number): number {
  let [blocks, parentheses, previous] = [0, 0, ';'];
  for (let match = matchAt(TOKEN, code, start); match; match = TOKEN.exec(code)) {
    const token = match[0].toUpperCase();
    const following = (): string => code.slice(TOKEN.lastIndex, TOKEN.lastIndex + 80);
    if (token === '(') parentheses++;
    else if (token === ')') parentheses--;
    else if (parentheses > 0) continue;
    else if (token === ';' && blocks <= 0) return match.index;
    else if (token === 'BEGIN' && !BEFORE_A_NAME.test(previous)) blocks++;
    else if (token === 'IF' && blocks === 0 && BEFORE_A_STATEMENT.test(previous)) return endOfIf(code, match.index);
    else if (token === 'END' && /^(?:;|BEGIN|ATOMIC)$/.test(previous)) {
      if (!/^\s+(?:IF|CASE|LOOP|WHILE|REPEAT|FOR)\b/i.test(following())) blocks--;
    }
    previous = token;
  }
  return code.length;
}

/** For a body that is one IF statement, with no block around it. */
function endOfIf(code: string, start: number): number {
  let depth = 0;
  const edges = /\bEND\s+IF\b|(?<=(?:^|;|\b(?:THEN|ELSE|BEGIN))\s*)\bIF\b/gi;
  for (const { 0: edge, index } of code.slice(start).matchAll(edges)) {
    depth += edge.length === 2 ? 1 : -1;
    if (depth === 0) return start + index + edge.length;
  }
  return code.length;
}

function trimmedLength(code: string): number {
  let length = code.length;
  while (length > 0 && /[\s;]/.test(code[length - 1]!)) length--;
  return length;
}

function matchAt(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}
