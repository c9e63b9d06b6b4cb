export interface SqlToken {
  kind: 'keyword' | 'name' | 'value' | 'plain';
  text: string;
}

const KEYWORDS = new Set(
  `ADD ALL ALTER AND ANY AS ASC BEGIN BETWEEN BY CASE CAST COLUMN COMMIT CONFLICT CREATE CROSS DEFAULT DELETE DESC
  DISTINCT DO DROP DUPLICATE ELSE END ESCAPE EXCEPT EXISTS FOR FROM FULL GROUP HAVING ILIKE IN INDEX INNER INSERT
  INTERSECT INTO IS JOIN KEY LATERAL LEFT LIKE LIMIT NOT NOTHING NULL OFFSET ON OR ORDER OUTER OVER PARTITION PRAGMA
  RECURSIVE RETURNING RIGHT ROLLBACK SAVEPOINT SELECT SET TABLE THEN UNION UPDATE USING VALUES VIEW WHEN WHERE
  WITH`.split(/\s+/),
);
const JOIN_KINDS = ['LEFT', 'RIGHT', 'FULL', 'INNER', 'CROSS'];
const CLAUSES = new Set([
  ...'FROM JOIN WHERE GROUP HAVING ORDER LIMIT UNION INTERSECT EXCEPT SET VALUES RETURNING'.split(' '),
  ...JOIN_KINDS,
]);
const TOKEN = /(?<name>"[^"]*"|`[^`]*`)|(?<value>'[^']*'|\?|\$?\d+(?:\.\d+)?)|[\p{L}_][\p{L}\w$]*|\s+|[^]/gu;

/** Splits SQL for colouring. The pieces always add up to the text. */
export function sqlTokens(sql: string): SqlToken[] {
  return Array.from(sql.matchAll(TOKEN), ({ 0: text, groups }): SqlToken => {
    if (groups!.name) return { kind: 'name', text };
    if (groups!.value) return { kind: 'value', text };
    return { kind: KEYWORDS.has(text.toUpperCase()) ? 'keyword' : 'plain', text };
  });
}

/** The positions of the outermost statement's keywords, each with the keyword in capitals. */
function outerKeywords(tokens: SqlToken[]): [number, string][] {
  const found: [number, string][] = [];
  let depth = 0;
  tokens.forEach(({ kind, text }, at) => {
    if (text === '(') depth++;
    else if (text === ')') depth--;
    else if (kind === 'keyword' && depth === 0) found.push([at, text.toUpperCase()]);
  });
  return found;
}

/** Starts each clause on a line of its own, unless the author has laid the statement out. */
export function clausePerLine(tokens: SqlToken[]): SqlToken[] {
  if (tokens.some(({ text }) => text.includes('\n'))) return tokens;
  const laidOut = [...tokens];
  let previous = '';
  for (const [at, keyword] of outerKeywords(tokens)) {
    const continues = keyword === 'JOIN' ? [...JOIN_KINDS, 'OUTER'].includes(previous) : previous === 'DELETE';
    const startsLine = CLAUSES.has(keyword) && !continues && tokens[at - 1]?.text.trim() === '';
    if (startsLine) laidOut[at - 1] = { kind: 'plain', text: '\n' };
    previous = keyword;
  }
  return laidOut;
}

/** Leaves out a long list of selected columns, which would hide the table and the condition in a single line. */
function withoutColumnList(tokens: SqlToken[]): SqlToken[] {
  const keywords = outerKeywords(tokens);
  const from = keywords.find(([, keyword]) => keyword === 'FROM')?.[0];
  const [start, first] = keywords[0] ?? [];
  if (first !== 'SELECT' || start === undefined || from === undefined) return tokens;
  const length = tokens.slice(start + 1, from).reduce((sum, { text }) => sum + text.length, 0);
  return length > 32 ? [tokens[start]!, { kind: 'plain', text: ' … ' }, ...tokens.slice(from)] : tokens;
}

/** Leaves out the quotes that a name does not need and, where there is one table, its qualifiers and its alias. */
function withShortNames(tokens: SqlToken[]): SqlToken[] {
  const sources = tokens.filter(({ text }) => /^(FROM|JOIN)$/i.test(text)).length;
  const dropped = new Set<number>();
  tokens.forEach(({ kind, text }, at) => {
    if (kind !== 'name' || sources > 1) return;
    if (tokens[at + 1]?.text === '.') dropped.add(at).add(at + 1);
    else if (/^._t\d+.$/.test(text) && tokens[at - 2]?.text === 'AS')
      for (let back = 0; back < 4; back++) dropped.add(at - back);
  });
  return tokens
    .filter((_token, at) => !dropped.has(at))
    .map(({ kind, text }) => ({ kind, text: kind === 'name' && /^.\w+.$/.test(text) ? text.slice(1, -1) : text }));
}

/** What to show of a statement where there is one line for it. */
export const inBrief = (tokens: SqlToken[]): SqlToken[] => withShortNames(withoutColumnList(tokens));
