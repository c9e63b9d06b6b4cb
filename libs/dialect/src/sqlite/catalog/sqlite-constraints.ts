import { indexKeys, present } from '../../schema/descriptions';
import { claimName } from '../../schema/generated-names';
import type { Check, Index, IndexPart, Reference, ReferentialAction } from '../../schema/schema-model';
import { keywordOf, splitAtCommas, textOf, type Token, tokenize, unquoted } from '../../text/tokens';
import { SQLITE_LEXICON } from '../syntax/sqlite-lexicon';
import { allClauses, argumentsOf, type Clause, type TableSyntax } from './table-syntax';

/** Each constraint with the clause that declares it. Those without a name are given one, so that they can be dropped. */
export interface Constraints {
  readonly uniques: Map<Clause, Index>;
  readonly references: Map<Clause, Reference>;
  readonly checks: Map<Clause, Check>;
}

/** SQLite ignores the case of names, but only in ASCII. */
export const folded = (name: string): string => name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());

export function declaredName(name: string, among: readonly { name: string }[]): string | undefined {
  return among.find((candidate) => folded(candidate.name) === folded(name))?.name;
}

export function constraintsOf(table: string, syntax: TableSyntax): Constraints {
  const clauses = allClauses(syntax);
  const taken = new Set(clauses.flatMap(({ name }) => name?.toLowerCase() ?? []));
  const found: Constraints = { uniques: new Map(), references: new Map(), checks: new Map() };
  for (const clause of clauses) {
    if (clause.kind === 'CHECK' && !enumMembers(clause, syntax)) {
      const name = clause.name ?? claimName(clause.column ? [table, clause.column] : [table], 'check', taken);
      found.checks.set(clause, { name, expression: textOf(syntax.sql, argumentsOf(clause)) });
    } else if (clause.kind === 'UNIQUE') {
      const keys = keysOf(clause, syntax);
      const name = clause.name ?? claimName([table, ...keys.columns], 'key', taken);
      found.uniques.set(clause, { name, ...keys, unique: true, constraint: true });
    } else if (clause.kind === 'REFERENCES' || clause.kind === 'FOREIGN') {
      const { columns } = keysOf(clause, syntax);
      const name = clause.name ?? claimName([table, ...columns], 'fkey', taken);
      found.references.set(clause, { name, columns, ...targetOf(clause) });
    }
  }
  return found;
}

/** The columns of a primary, unique or foreign key. */
export function keysOf(clause: Clause, syntax: TableSyntax): Pick<Index, 'columns' | 'parts'> {
  if (clause.column !== undefined) return { columns: [clause.column] };
  const keys = argumentsOf(clause).filter((token) => keywordOf(token) !== 'AUTOINCREMENT');
  return indexKeys(splitAtCommas(keys).map((key) => partOf(key, syntax.sql, syntax)));
}

/** An enum is written as `ENUM TEXT CHECK (column IN (...))`. Gives the members when the clause is such a check. */
export function enumMembers(clause: Clause, { columns }: TableSyntax): string[] | undefined {
  if (clause.kind !== 'CHECK' || !columns.find(({ name }) => name === clause.column)?.head.endsWith(' ENUM TEXT'))
    return undefined;
  const [, operator, list, ...rest] = argumentsOf(clause);
  if (keywordOf(operator) !== 'IN' || !list || rest.length > 0) return undefined;
  return list.inner.filter(({ kind }) => kind === 'string').map(unquoted);
}

export function parseIndex(name: string, sql: string, table: TableSyntax): Index {
  const tokens = tokenize(sql, SQLITE_LEXICON);
  const keys = tokens.findIndex(({ kind }) => kind === 'group');
  return {
    name,
    ...indexKeys(splitAtCommas(tokens[keys]!.inner).map((key) => partOf(key, sql, table))),
    unique: keywordOf(tokens[1]) === 'UNIQUE',
    ...present({ where: textOf(sql, tokens.slice(keys + 2)) }),
  };
}

function partOf(key: Token[], sql: string, table: TableSyntax): IndexPart {
  const direction = key.length > 1 && /^(?:ASC|DESC)$/.test(keywordOf(key.at(-1))) ? keywordOf(key.pop()) : 'ASC';
  const collation = keywordOf(key.at(-2)) === 'COLLATE' && unquoted(key.splice(-2)[1]!).toUpperCase();
  let tokens: readonly Token[] = key;
  while (tokens.length === 1 && tokens[0]!.kind === 'group') tokens = tokens[0]!.inner;
  const column = tokens.length === 1 ? declaredName(unquoted(tokens[0]!), table.columns) : undefined;
  return {
    ...(column === undefined ? { expression: textOf(sql, tokens) } : { column }),
    ...present({ descending: direction === 'DESC', collation }),
  };
}

function targetOf({ tokens }: Clause): Omit<Reference, 'name' | 'columns'> {
  const [table, ...rest] = tokens.slice(tokens.findIndex((token) => keywordOf(token) === 'REFERENCES') + 1);
  const words = rest.map(keywordOf).join(' ');
  const action = (event: string): ReferentialAction =>
    (new RegExp(`ON ${event} (SET \\w+|CASCADE|RESTRICT)`).exec(words)?.[1] ?? 'NO ACTION') as ReferentialAction;
  const timing = words.includes('INITIALLY DEFERRED') ? 'deferred' : 'immediate';
  return {
    referencedTable: unquoted(table!),
    referencedColumns: rest[0]?.kind === 'group' ? splitAtCommas(rest[0].inner).map(([name]) => unquoted(name!)) : [],
    onDelete: action('DELETE'),
    onUpdate: action('UPDATE'),
    ...present({ deferrable: /(?<!NOT )DEFERRABLE/.test(words) && timing }),
  };
}
