import {
  CanonicalForm,
  type Check,
  type Column,
  type Index,
  looksGenerated,
  type Reference,
  type SchemaSnapshot,
  type TableOptions,
  type View,
} from '@tenon/dialect';
import { type Aspect, differingAspects, typeInWords } from './column-aspects';
import { type Changes, compareSchemas, match, type Pair, type TableChanges } from './compare-schemas';
import { differingOptions } from './table-options';

export interface Difference {
  readonly change: 'added' | 'removed' | 'changed';
  /** The table or view. */
  readonly table: string;
  readonly part: 'table' | 'view' | 'column' | 'index' | 'reference' | 'check' | 'primaryKey';
  /** Of the column, index, reference or check. */
  readonly name: string | null;
  readonly text: string;
}

type Subject = Pick<Difference, 'table' | 'part' | 'name'>;

/** How `to` differs from `from`, as in "orders.note is missing". Empty exactly when their fingerprints are equal. */
export function describeDifferences(from: SchemaSnapshot, to: SchemaSnapshot): string[] {
  return listDifferences(from, to).map(({ text }) => text);
}

/** The same, each with the thing that it is about. */
export function listDifferences(from: SchemaSnapshot, to: SchemaSnapshot): Difference[] {
  if (from.engine !== to.engine) return [changed(whole('table', ''), `the engine is ${to.engine}, not ${from.engine}`)];
  const canonical = new CanonicalForm(from.engine);
  const { tables, views } = compareSchemas(from, to);
  return [
    ...presence(tables, ({ name }) => [whole('table', name), `table ${name}`]),
    ...tables.changed.flatMap((table) => describeTable(table, canonical)),
    ...presence(views, ({ name }) => [whole('view', name), `view ${name}`]),
    ...views.changed.map((view) => changed(whole('view', view.to.name), describeView(view, canonical))),
    ...describeTriggers(from, to),
  ];
}

function describeTriggers(from: SchemaSnapshot, to: SchemaSnapshot): Difference[] {
  const effectsOn = (table: string, { triggerEffects = [] }: SchemaSnapshot): string =>
    JSON.stringify(triggerEffects.filter((effects) => effects.table === table));
  const has = (table: string, { tables, views }: SchemaSnapshot): boolean =>
    [...tables, ...views].some(({ name }) => name === table);
  return [...new Set([from, to].flatMap(({ triggerEffects = [] }) => triggerEffects.map(({ table }) => table)))]
    .filter((table) => effectsOn(table, from) !== effectsOn(table, to) && has(table, from) && has(table, to))
    .map((table) => changed(whole('table', table), `${table} has other triggers or rules`));
}

const whole = (part: Subject['part'], table: string): Subject => ({ table, part, name: null });

const changed = (subject: Subject, text: string): Difference => ({ change: 'changed', ...subject, text });

function presence<T>(changes: Changes<T, unknown>, about: (item: T) => [Subject, label: string]): Difference[] {
  const found = (change: 'removed' | 'added', state: string): Difference[] =>
    changes[change].map(about).map(([subject, label]) => ({ change, ...subject, text: `${label} is ${state}` }));
  return [...found('removed', 'missing'), ...found('added', 'extra')];
}

function describeTable(changes: TableChanges, canonical: CanonicalForm): Difference[] {
  const { from, to, columns } = changes;
  const table = from.name;
  const key = (names: readonly string[]): string => (names.length > 0 ? list(names) : 'none');
  const column = (name: string): Subject => ({ table, part: 'column', name });
  const primaryKey = `the primary key of ${table} is ${key(to.primaryKey)} instead of ${key(from.primaryKey)}`;
  const options = changes.optionsDiffer ? describeOptions(table, from.options ?? {}, to.options ?? {}, canonical) : [];
  return [
    ...presence(columns, ({ name }) => [column(name), `${table}.${name}`]),
    ...columns.changed.flatMap((pair) =>
      differingAspects(pair, canonical).map((aspect) =>
        changed(column(pair.from.name), `${table}.${pair.from.name} ${describeAspect(aspect, pair)}`),
      ),
    ),
    ...(changes.primaryKeyDiffers ? [changed(whole('primaryKey', table), primaryKey)] : []),
    ...describeKeys('index', table, changes.indexes, indexInWords),
    ...describeKeys('reference', table, changes.references, referenceInWords),
    ...describeKeys('check', table, changes.checks, ({ expression }: Check) => `(${expression})`),
    ...options.map((text) => changed(whole('table', table), text)),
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
  part: 'index' | 'reference' | 'check',
  table: string,
  changes: Changes<T>,
  inWords: (item: T) => string,
): Difference[] {
  const kind = part === 'reference' ? 'foreign key' : part;
  const subject = ({ name }: T): Subject => ({ table, part, name });
  const named = ({ name }: T): string => (looksGenerated(name) ? `${kind} on ${table}` : `${kind} ${name} on ${table}`);
  const { pairs: renamed, ...rest } = match(changes.removed, changes.added, inWords);
  return [
    ...presence({ ...rest, changed: [] }, (item) => [subject(item), `${named(item)} ${inWords(item)}`]),
    ...renamed.map(({ from, to }) => changed(subject(from), `${kind} ${from.name} on ${table} is named ${to.name}`)),
    ...changes.changed.map(({ from, to }) =>
      changed(
        subject(from),
        inWords(from) === inWords(to)
          ? `${named(from)} ${inWords(from)} is declared differently`
          : `${named(from)} is ${inWords(to)} instead of ${inWords(from)}`,
      ),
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
