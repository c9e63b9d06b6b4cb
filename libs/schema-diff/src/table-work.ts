import {
  CanonicalForm,
  type Check,
  type Column,
  dialectOf,
  type Engine,
  type Index,
  type Reference,
  type SchemaRules,
  type Table,
  type TableChange,
} from '@tenon/dialect';
import { differingAspects } from './column-aspects';
import { type Changes, compareTables, type Pair, type TableChanges } from './compare-schemas';
import { computesWith, type Key, mentionsAny, namesOf, uses } from './keys';

/** The keys or views to drop and to add. One that only blocks another change is dropped and then added again. */
export interface DropsAndAdds<T> {
  readonly dropped: readonly T[];
  readonly added: readonly T[];
}

/** All that has to be done to a table that both schemas have. */
export class TableWork {
  readonly changes: TableChanges;
  /** Columns that change type or are dropped. Whatever depends on them must be dropped first. */
  readonly unstableColumns: readonly string[];
  readonly indexes: DropsAndAdds<Index>;
  readonly checks: DropsAndAdds<Check>;
  /** Computed columns that cannot be changed in place. */
  readonly #remade: readonly Pair<Column>[];
  readonly #rules: SchemaRules;

  constructor(pair: Pair<Table>, engine: Engine) {
    this.#rules = dialectOf(engine).schemaRules;
    const { from, to } = pair;
    const canonical = new CanonicalForm(engine);
    const { columns, indexes, checks } = (this.changes = compareTables(pair, canonical));
    const having = (...wanted: string[]): string[] =>
      columns.changed.flatMap((each) =>
        differingAspects(each, canonical).some((aspect) => wanted.includes(aspect)) ? each.from.name : [],
      );
    const [retyped, recomputed] = [having('type', 'collation'), having('generated')];
    const isRemade = ({ from: { name, generated }, to: after }: Pair<Column>): boolean =>
      recomputed.includes(name)
        ? !!after.generated || !generated!.stored
        : mentionsAny(generated?.expression, retyped, engine);
    const pairs = from.columns.flatMap((column) =>
      to.columns.flatMap((other) => (other.name === column.name ? { from: column, to: other } : [])),
    );
    const inPlace = !this.#rules.rebuildsTables;
    this.#remade = inPlace ? pairs.filter(isRemade) : [];
    const remade = this.#remade.map((each) => each.from.name);
    this.unstableColumns = [...(inPlace ? retyped : []), ...remade, ...namesOf(columns.removed)];

    const isInTheWay = (key: Key): boolean =>
      uses(key, remade, engine) || (this.#rules.expressionsKeepCasts && computesWith(key, retyped, engine));
    this.indexes = dropsAndAdds(indexes, from.indexes, isInTheWay);
    this.checks = dropsAndAdds(checks, from.checks, isInTheWay);
  }

  /** @param workOn Returns the work on a referenced table, or `undefined` if that table is dropped. */
  references(workOn: (table: string) => TableWork | undefined): DropsAndAdds<Reference> {
    const { references, from } = this.changes;
    return dropsAndAdds(references, from.references, (key) => {
      if (this.#rules.rebuildsTables) return false;
      const isLocal = key.referencedSchema === undefined;
      const atParent = isLocal && (workOn(key.referencedTable)?.affectsForeignKey(key.referencedColumns, true) ?? true);
      return atParent || this.affectsForeignKey(key.columns, this.#rules.foreignKeysNeedIndex);
    });
  }

  /** Whether this table's changes conflict with a foreign key on these columns, or remove an index that it needs. */
  affectsForeignKey(columns: readonly string[], needsIndex: boolean): boolean {
    const { from, primaryKeyDiffers } = this.changes;
    const changed = this.changes.columns.changed.map((pair) => pair.from.name);
    const touched = this.#rules.foreignKeysBlockChanges ? [...this.unstableColumns, ...changed] : this.unstableColumns;
    const lost = [
      ...(primaryKeyDiffers ? [from.primaryKey] : []),
      ...this.indexes.dropped.map((index) => index.columns),
    ];
    return (
      columns.some((name) => touched.includes(name)) ||
      (needsIndex && lost.some((key) => columns.every((name) => key.includes(name))))
    );
  }

  /** The changes to columns and to the primary key, in an order in which each can be made. */
  columnChanges(): TableChange[] {
    const { columns, primaryKeyDiffers, from, to } = this.changes;
    const remade = this.#remade.map((pair) => pair.from.name);
    const computedLast = (list: readonly Column[]): Column[] =>
      list.toSorted((a, b) => Number(!!a.generated) - Number(!!b.generated));
    const dropped = computedLast([...columns.removed, ...this.#remade.map((pair) => pair.from)]).reverse();
    const added = computedLast([...columns.added, ...this.#remade.map((pair) => pair.to)]);
    const modified = columns.changed.filter((pair) => !remade.includes(pair.from.name));
    const newKey = primaryKeyDiffers || from.primaryKey.some((name) => remade.includes(name));
    return [
      ...(newKey && from.primaryKey.length > 0 ? [{ kind: 'dropPrimaryKey' } as const] : []),
      ...dropped.map((column) => ({ kind: 'dropColumn', column }) as const),
      ...modified.map(
        ({ from: old, to: column }) =>
          ({ kind: 'modifyColumn', column, from: { ...old, primary: old.primary && !newKey } }) as const,
      ),
      ...added.map((column) => ({ kind: 'addColumn', column }) as const),
      ...(newKey && to.primaryKey.length > 0 ? [{ kind: 'addPrimaryKey', columns: to.primaryKey } as const] : []),
    ];
  }
}

function dropsAndAdds<T>(
  { removed, added, changed }: Changes<T>,
  before: readonly T[],
  isInTheWay: (key: T) => boolean,
): DropsAndAdds<T> {
  const going = [...removed, ...changed.map(({ from }) => from)];
  const again = before.filter((key) => !going.includes(key) && isInTheWay(key));
  return { dropped: [...going, ...again], added: [...again, ...changed.map(({ to }) => to), ...added] };
}
