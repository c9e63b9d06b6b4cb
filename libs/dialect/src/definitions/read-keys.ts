import { didYouMean, invalidQuery, isPlainObject, quoted, TenonError } from '@tenon/errors';
import type { Dialect } from '../base/dialect';
import { indexKeys, present, sameList } from '../schema/descriptions';
import { claimName, type NameSuffix } from '../schema/generated-names';
import type { Check, Engine, Index, IndexPart, Reference, ReferentialAction } from '../schema/schema-model';
import type { CheckDefinition, IndexDefinition, ReferenceDefinition, SqlText } from './definitions';
import { checkFields, ownerOf, type Rules, sqlText } from './fields';
import { translated } from './foreign-sql';

const TIMINGS = ['immediate', 'deferred'];
const ACTIONS: readonly ReferentialAction[] = ['NO ACTION', 'RESTRICT', 'CASCADE', 'SET NULL', 'SET DEFAULT'];

const INDEX: Rules<IndexDefinition> = {
  name: 'name',
  columns: 'names',
  unique: 'flag',
  where: 'sql',
  parts: 'list',
  using: 'word',
  include: 'names',
  nullsNotDistinct: 'flag',
  constraint: 'flag',
  deferrable: TIMINGS,
  exclusion: 'sql',
};

const PART: Rules<IndexPart> = {
  column: 'name',
  expression: 'sql',
  descending: 'flag',
  nulls: ['first', 'last'],
  length: 'count',
  collation: 'name',
  operatorClass: 'name',
};

const REFERENCE: Rules<ReferenceDefinition> = {
  name: 'name',
  columns: 'names',
  referencedSchema: 'name',
  referencedTable: 'name',
  referencedColumns: 'names',
  onDelete: ACTIONS,
  onUpdate: ACTIONS,
  deferrable: TIMINGS,
  matchFull: 'flag',
};

export function findColumn<Column extends { readonly name: string }>(
  table: { readonly name: string; readonly columns: readonly Column[] },
  name: string,
): Column {
  const column = table.columns.find((candidate) => candidate.name === name);
  if (column) return column;
  const hint = didYouMean(
    String(name),
    table.columns.map((candidate) => candidate.name),
  );
  const message = `Table ${quoted(table.name)} has no column ${quoted(String(name))}.${hint}`;
  throw new TenonError('UNKNOWN_COLUMN', message, { table: table.name, column: name });
}

/** Checks the indexes, references and checks of one table, and names those that have no name. */
export class KeyReader {
  readonly #taken: Set<string>;

  /** @param origin The engine that described the table, if one did. */
  constructor(
    private readonly table: { readonly name: string; readonly columns: readonly { readonly name: string }[] },
    private readonly dialect: Dialect,
    taken: Iterable<string>,
    private readonly origin?: Engine,
  ) {
    this.#taken = new Set([...taken].map((name) => name.toLowerCase()));
  }

  index(definition: IndexDefinition): Index {
    const owner = ownerOf('index', definition);
    checkFields(definition, INDEX, owner);
    const {
      name,
      unique = false,
      where,
      using,
      include,
      nullsNotDistinct,
      constraint,
      deferrable,
      exclusion,
    } = definition;
    const keys = indexKeys(this.#parts(definition, owner));
    const foreign = this.origin !== undefined && this.origin !== this.dialect.engine;
    const words = keys.parts?.map((part) => part.column ?? 'expr') ?? keys.columns;
    return {
      name: name ?? this.#claim(words, unique ? 'key' : 'idx'),
      ...keys,
      unique,
      ...present({
        where: where && this.#sql(where),
        nullsNotDistinct,
        constraint,
        exclusion: exclusion && this.#sql(exclusion),
      }),
      ...(!foreign &&
        present({ using: using?.toLowerCase() !== 'btree' && using?.toLowerCase(), include, deferrable })),
    };
  }

  reference(given: ReferenceDefinition): Reference {
    const owner = ownerOf('reference', given);
    const upper = (action: unknown): unknown =>
      typeof action === 'string' ? action.toUpperCase() : (action ?? 'NO ACTION');
    const actions = isPlainObject(given) && { onDelete: upper(given.onDelete), onUpdate: upper(given.onUpdate) };
    const definition = (actions ? { ...given, ...actions } : given) as Reference;
    checkFields<ReferenceDefinition>(definition, REFERENCE, owner, ['columns', 'referencedTable', 'referencedColumns']);
    const { columns, referencedColumns } = definition;
    if (columns.length === 0 || columns.length !== referencedColumns.length) {
      throw invalidQuery(`Give ${owner} as many referencedColumns as columns, and at least one.`);
    }
    for (const column of columns) findColumn(this.table, column);
    return { ...definition, name: given.name ?? this.#claim(columns, 'fkey') };
  }

  check(definition: CheckDefinition): Check {
    checkFields(definition, { name: 'name', expression: 'sql', column: 'name' }, ownerOf('check', definition), [
      'expression',
    ]);
    const { name, expression, column } = definition;
    return { name: name ?? this.#claim([], 'check'), expression: this.#sql(expression), ...present({ column }) };
  }

  #parts({ columns, parts }: IndexDefinition, owner: string): IndexPart[] {
    for (const part of parts ?? []) {
      checkFields(part, PART, `a part of ${owner}`);
      if (!part.column === !part.expression)
        throw invalidQuery(`Give each part of ${owner} either a column or an expression.`);
    }
    // When the columns of a description have been edited, its parts only say more about those that are left.
    const keyOf = (part: IndexPart): string => part.column ?? part.expression!;
    const edited = columns && !(parts && sameList(columns, parts.map(keyOf)));
    const keys = edited ? columns.map((column) => parts?.find((part) => keyOf(part) === column) ?? { column }) : parts;
    if (!keys?.length) throw invalidQuery(`Give ${owner} at least one column.`);
    return keys.map(({ column, expression, descending, ...native }) => ({
      ...(column ? { column: findColumn(this.table, column).name } : { expression: this.#sql(expression!) }),
      ...present({ descending }),
      ...((this.origin ?? this.dialect.engine) === this.dialect.engine && present(native)),
    }));
  }

  #sql(text: SqlText): string {
    return translated(sqlText(text, this.dialect), this.origin, this.dialect);
  }

  #claim(columns: readonly string[], suffix: NameSuffix): string {
    return claimName([this.table.name, ...columns], suffix, this.#taken);
  }
}
