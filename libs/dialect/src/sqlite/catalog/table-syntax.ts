import { keywordOf, splitAtCommas, textOf, type Token, tokenize, unquoted } from '../../text/tokens';
import { SQLITE_LEXICON } from '../syntax/sqlite-lexicon';

/** One constraint, of a column or of the table. */
export interface Clause {
  /** Its first keyword: PRIMARY, UNIQUE, CHECK, REFERENCES, FOREIGN, NOT, NULL, DEFAULT, COLLATE, GENERATED or AS. */
  readonly kind: string;
  readonly name: string | undefined;
  /** The column that it is declared on, or `undefined` for a constraint of the table. */
  readonly column: string | undefined;
  /** From the first keyword on. */
  readonly tokens: readonly Token[];
  /** As it was written, with its name. */
  readonly text: string;
}

export interface ColumnSyntax {
  readonly name: string;
  /** The name and the type, as they were written. */
  readonly head: string;
  readonly clauses: readonly Clause[];
}

/** A parsed CREATE TABLE. This text is the only place where SQLite keeps constraint names, checks and collations. */
export interface TableSyntax {
  readonly sql: string;
  readonly columns: readonly ColumnSyntax[];
  readonly constraints: readonly Clause[];
  /** WITHOUT ROWID and STRICT. */
  readonly tail: string;
  /** The module and arguments of a virtual table, which has nothing else. */
  readonly using?: string;
}

const TABLE_CONSTRAINT = /^(?:CONSTRAINT|PRIMARY|UNIQUE|CHECK|FOREIGN)$/;
const COLUMN_CONSTRAINT = /^(?:CONSTRAINT|PRIMARY|UNIQUE|CHECK|REFERENCES|NOT|NULL|DEFAULT|COLLATE|GENERATED|AS)$/;

export function parseTable(sql: string): TableSyntax {
  const tokens = tokenize(sql, SQLITE_LEXICON);
  if (keywordOf(tokens[1]) === 'VIRTUAL') {
    const using = textOf(sql, tokens.slice(tokens.findIndex((token) => keywordOf(token) === 'USING') + 1));
    return { sql, columns: [], constraints: [], tail: '', using };
  }
  const body = tokens.findIndex(({ kind }) => kind === 'group');
  const columns: ColumnSyntax[] = [];
  const constraints: Clause[] = [];
  for (const item of splitAtCommas(tokens[body]!.inner)) {
    if (TABLE_CONSTRAINT.test(keywordOf(item[0]))) {
      // The commas between a table's constraints are optional.
      const pieces = cutBefore(item, (at) => TABLE_CONSTRAINT.test(keywordOf(item[at])));
      constraints.push(...pieces.map((piece) => clauseOf(sql, piece, undefined)));
    } else {
      const name = unquoted(item[0]!);
      const [head, ...pieces] = cutBefore(item, (at) => startsColumnClause(item, at));
      columns.push({ name, head: textOf(sql, head!), clauses: pieces.map((piece) => clauseOf(sql, piece, name)) });
    }
  }
  return { sql, columns, constraints, tail: textOf(sql, tokens.slice(body + 1)) };
}

export const allClauses = ({ columns, constraints }: TableSyntax): Clause[] => [
  ...columns.flatMap((column) => column.clauses),
  ...constraints,
];

export const hasKeyword = ({ tokens }: Clause, keyword: string): boolean =>
  tokens.some((token) => keywordOf(token) === keyword);

/** What the first parentheses of a clause hold. */
export const argumentsOf = ({ tokens }: Clause): readonly Token[] =>
  tokens.find(({ kind }) => kind === 'group')?.inner ?? [];

function startsColumnClause(tokens: readonly Token[], at: number): boolean {
  const word = (offset: number): string => keywordOf(tokens[at + offset]);
  if (!COLUMN_CONSTRAINT.test(word(0)) || word(1) === 'DEFERRABLE') return false;
  const isDefaultValue = word(-1) === 'DEFAULT' && word(-2) !== 'SET';
  return !isDefaultValue && !/^(?:NOT NULL|SET NULL|SET DEFAULT|ALWAYS AS)$/.test(`${word(-1)} ${word(0)}`);
}

function cutBefore(tokens: readonly Token[], starts: (at: number) => boolean): Token[][] {
  const pieces: Token[][] = [];
  for (const [at, token] of tokens.entries()) {
    const piece = pieces.at(-1);
    const awaitsBody = piece && keywordOf(piece[0]) === 'CONSTRAINT' && piece.length <= 2;
    if (piece && (awaitsBody || !starts(at))) piece.push(token);
    else pieces.push([token]);
  }
  return pieces;
}

function clauseOf(sql: string, piece: readonly Token[], column: string | undefined): Clause {
  const named = keywordOf(piece[0]) === 'CONSTRAINT';
  const tokens = named ? piece.slice(2) : piece;
  return {
    kind: keywordOf(tokens[0]),
    name: named ? unquoted(piece[1]!) : undefined,
    column,
    tokens,
    text: textOf(sql, piece),
  };
}
