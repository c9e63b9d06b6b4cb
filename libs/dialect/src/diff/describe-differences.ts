import { CanonicalForm } from '../schema/canonical-form';
import { looksGenerated } from '../schema/generated-names';
import type { Check, Column, Index, Reference, SchemaSnapshot, TableOptions, View } from '../schema/schema-model';
import { type Aspect, differingAspects, typeInWords } from './column-aspects';
import { type Changes, compareSchemas, match, type Pair, type TableChanges } from './compare-schemas';
import { differingOptions } from './table-options';

/** How `to` differs from `from`, as in "orders.note is missing". Empty exactly when their fingerprints are equal. */
export function describeDifferences(from: SchemaSnapshot, to: SchemaSnapshot): string[] {
  if (from.engine !== to.engine) return [`the engine is ${to.engine}, not ${from.engine}`];
  const canonical = new CanonicalForm(from.engine);
  const { tables, views } = compareSchemas(from, to);
  return [
    ...presence(tables, ({ name }) => `table ${name}`),
    ...tables.changed.flatMap((table) => describeTable(table, canonical)),
    ...presence(views, ({ name }) => `view ${name}`),
    ...views.changed.map((view) => describeView(view, canonical)),
  ];
}

function presence<T>({ removed, added }: Changes<T, unknown>, label: (item: T) => string): string[] {
  return [...removed.map((item) => `${label(item)} is missing`), ...added.map((item) => `${label(item)} is extra`)];
}

function describeTable(changes: TableChanges, canonical: CanonicalForm): string[] {
  const { from, to, columns } = changes;
  const table = from.name;
  const key = (names: readonly string[]): string => (names.length > 0 ? list(names) : 'none');
  return [
    ...presence(columns, ({ name }) => `${table}.${name}`),
    ...columns.changed.flatMap((pair) =>
      differingAspects(pair, canonical).map((aspect) => `${table}.${pair.from.name} ${describeAspect(aspect, pair)}`),
    ),
    ...(changes.primaryKeyDiffers
      ? [`the primary key of ${table} is ${key(to.primaryKey)} instead of ${key(from.primaryKey)}`]
      : []),
    ...describeKeys('index', table, changes.indexes, indexInWords),
    ...describeKeys('foreign key', table, changes.references, referenceInWords),
    ...describeKeys('check', table, changes.checks, ({ expression }: Check) => `(${expression})`),
    ...(changes.optionsDiffer ? describeOptions(table, from.options ?? {}, to.options ?? {}, canonical) : []),
  ];
}

const STATES: Record<Aspect, [verb: string, state: (column: Column) => string]> = {
  type: ['is', typeInWords],
  nullable: ['is', ({ nullable }) => (nullable ? 'nullable' : 'required')],
  default: ['defaults to', ({ default: value }) => defaultInWords(value)],
  numbering: ['is', numberingInWords],
  generated: [
    'is',
    ({ generated: formula }) =>
      formula ? `computed as ${formula.expression} (${formula.stored ? 'stored' : 'virtual'})` : 'a plain column',
  ],
  onUpdate: ['is on update', ({ onUpdate }) => (onUpdate ? `set to ${onUpdate}` : 'left alone')],
  collation: ['has', ({ collation }) => (collation ? `the collation ${collation}` : 'the default collation')],
  comment: ['has', ({ comment }) => (comment ? `the comment ${JSON.stringify(comment)}` : 'no comment')],
  invisible: ['is', ({ invisible }) => (invisible ? 'invisible' : 'visible')],
};

function describeAspect(aspect: Aspect, { from, to }: Pair<Column>): string {
  const [verb, state] = STATES[aspect];
  return `${verb} ${state(to)} instead of ${state(from)}`;
}

function defaultInWords(value: Column['default']): string {
  if (value === null) return 'nothing';
  return typeof value === 'object' ? value.expression : JSON.stringify(value);
}

function numberingInWords({ autoIncrement, identity, sequence, reusesIds }: Column): string {
  if (!autoIncrement) return 'unnumbered';
  const kind = identity ? `an identity (${identity === 'always' ? 'always' : 'by default'})` : 'auto-increment';
  return `${kind}${sequence ? ` in steps of ${sequence.increment}` : ''}${reusesIds ? ' that reuses ids' : ''}`;
}

function describeKeys<T extends { readonly name: string }>(
  kind: string,
  table: string,
  changes: Changes<T>,
  inWords: (item: T) => string,
): string[] {
  const named = ({ name }: T): string => (looksGenerated(name) ? `${kind} on ${table}` : `${kind} ${name} on ${table}`);
  const { pairs: renamed, ...rest } = match(changes.removed, changes.added, inWords);
  return [
    ...presence({ ...rest, changed: [] }, (item) => `${named(item)} ${inWords(item)}`),
    ...renamed.map(({ from, to }) => `${kind} ${from.name} on ${table} is named ${to.name}`),
    ...changes.changed.map(({ from, to }) =>
      inWords(from) === inWords(to)
        ? `${named(from)} ${inWords(from)} is declared differently`
        : `${named(from)} is ${inWords(to)} instead of ${inWords(from)}`,
    ),
  ];
}

const list = (names: readonly string[]): string => `(${names.join(', ')})`;

const words = (...parts: (string | number | false | undefined)[]): string => parts.filter(Boolean).join(' ');

function indexInWords({ columns, parts, unique, using, include, where, exclusion }: Index): string {
  const keys = parts?.map((part) =>
    words(part.column ?? part.expression, part.length && `(${part.length})`, part.collation, part.descending && 'desc'),
  );
  return (
    exclusion ??
    words(
      list(keys ?? columns),
      unique && 'unique',
      using,
      include && `with ${list(include)}`,
      where && `where ${where}`,
    )
  );
}

function referenceInWords(reference: Reference): string {
  const { columns, referencedSchema, referencedTable, referencedColumns, onDelete, onUpdate, deferrable } = reference;
  return words(
    `${list(columns)} to ${referencedSchema ? `${referencedSchema}.` : ''}${referencedTable} ${list(referencedColumns)}`,
    onDelete !== 'NO ACTION' && `on delete ${onDelete.toLowerCase()}`,
    onUpdate !== 'NO ACTION' && `on update ${onUpdate.toLowerCase()}`,
    deferrable && `deferrable, at first ${deferrable}`,
  );
}

function describeOptions(table: string, from: TableOptions, to: TableOptions, canonical: CanonicalForm): string[] {
  const shown = (value: unknown): string => (value === undefined ? 'unset' : JSON.stringify(value));
  return differingOptions(from, to, canonical).map(
    (name) => `the option ${name} of ${table} is ${shown(to[name])} instead of ${shown(from[name])}`,
  );
}

function describeView({ from, to }: Pair<View>, canonical: CanonicalForm): string {
  if (from.materialized !== to.materialized) return `view ${to.name} is ${to.materialized ? '' : 'not '}materialized`;
  const sameQuery = canonical.view({ ...to, columns: from.columns }) === canonical.view(from);
  return `view ${to.name} has ${sameQuery ? 'different columns' : 'a different query'}`;
}
