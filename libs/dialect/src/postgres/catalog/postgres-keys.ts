import { indexKeys, present } from '../../schema/descriptions';
import type { Index, IndexPart, Reference, ReferentialAction } from '../../schema/schema-model';
import { splitAtCommas, textOf, type Token, tokenize, unquoted } from '../../text/tokens';
import { POSTGRES_LEXICON } from '../syntax/postgres-lexicon';
import { bare } from './postgres-columns';
import type { ConstraintRow, IndexRow } from './postgres-rows';

const ACTIONS: Readonly<Record<string, ReferentialAction>> = {
  a: 'NO ACTION',
  r: 'RESTRICT',
  c: 'CASCADE',
  n: 'SET NULL',
  d: 'SET DEFAULT',
};

const namesIn = (group: Token): string[] => splitAtCommas(group.inner).map(([name]) => unquoted(name!));

function deferrable(row: ConstraintRow | undefined): Reference['deferrable'] {
  if (!row?.deferrable) return undefined;
  return row.deferred ? 'deferred' : 'immediate';
}

export function postgresReference(row: ConstraintRow): Reference {
  const [own, referenced] = tokenize(row.definition!, POSTGRES_LEXICON).filter(({ kind }) => kind === 'group');
  return {
    name: row.name,
    columns: namesIn(own!),
    ...present({ referencedSchema: row.referencedSchema }),
    referencedTable: row.referencedTable,
    referencedColumns: namesIn(referenced!),
    onDelete: ACTIONS[row.onDelete]!,
    onUpdate: ACTIONS[row.onUpdate]!,
    ...present({ deferrable: deferrable(row), matchFull: row.matchFull }),
  };
}

/** Parses the CREATE INDEX that the server prints, which leaves out every option that has its default value. */
export function postgresIndex({ name, unique, definition }: IndexRow, constraint: ConstraintRow | undefined): Index {
  const tokens = tokenize(definition, POSTGRES_LEXICON);
  const after = (keyword: string): Token[] => {
    const at = tokens.findIndex((token) => token.text === keyword);
    return at < 0 ? [] : tokens.slice(at + 1);
  };
  const [method, keys, ...clauses] = after('USING');
  const [included] = after('INCLUDE');
  return {
    name,
    ...indexKeys(splitAtCommas(keys!.inner).map((key) => partOf(key, definition))),
    unique,
    ...present({
      where: bare(textOf(definition, after('WHERE'))),
      using: method!.text !== 'btree' && method!.text,
      include: included && namesIn(included),
      nullsNotDistinct: clauses.slice(0, 3).some((token) => token.text === 'NULLS'),
      constraint: constraint !== undefined,
      deferrable: constraint?.kind === 'u' && deferrable(constraint),
      exclusion: constraint?.kind === 'x' && constraint.definition,
    }),
  };
}

function partOf(tokens: Token[], sql: string): IndexPart {
  const nulls = tokens.at(-2)?.text === 'NULLS' && tokens.splice(-2)[1]!.text;
  const descending = tokens.at(-1)!.text === 'DESC' && tokens.pop() !== undefined;
  const key = takeAdjoining(tokens);
  const collation = tokens[0]?.text === 'COLLATE' && tokens.shift() && takeAdjoining(tokens).at(-1);
  const isColumn = key.length === 1 && key[0]!.kind !== 'group';
  return {
    ...(isColumn ? { column: unquoted(key[0]!) } : { expression: bare(textOf(sql, key)) }),
    ...present({
      descending,
      nulls: nulls !== false && (nulls === 'FIRST' ? 'first' : 'last'),
      collation: collation && unquoted(collation),
      operatorClass: textOf(sql, tokens),
    }),
  };
}

/** Removes the leading tokens that have no space between them: a name, qualified or not, or a call. */
function takeAdjoining(tokens: Token[]): Token[] {
  const gap = tokens.findIndex((token, at) => at > 0 && token.start > tokens[at - 1]!.end);
  return tokens.splice(0, gap < 0 ? tokens.length : gap);
}
