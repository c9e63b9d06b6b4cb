import { invalidQuery } from '@tenon/errors';
import { type Field, type ForeignKey, keysBetween, type Mapping } from '@tenon/model-mapping';
import type { RecordState } from '../records/record-state';
import type { Plan, Write } from './plan';
import { type Edge, sortIntoLevels } from './topological-sort';

/** A write that refers to a record which is yet to be inserted. */
export interface Dependency extends Edge<Write> {
  readonly key: ForeignKey;
}

export interface Order {
  readonly deletes: readonly (readonly RecordState[])[];
  /** Deletes go first, to free unique values, unless an update must first move a child away from a deleted parent. */
  readonly deletesFirst: boolean;
  readonly earlyUpdates: readonly Write[];
  readonly inserts: readonly (readonly Write[])[];
  /** Foreign keys that are part of a cycle, and so are set by an UPDATE after the inserts. */
  readonly postponed: readonly Dependency[];
  /** The updates that refer to a record which this plan inserts. */
  readonly lateUpdates: readonly Write[];
}

export const isDeferrable = ({ constraint, child }: ForeignKey): boolean =>
  constraint?.deferrable !== undefined && child.dialect.capabilities.deferrableConstraints;

const NONE: readonly never[] = [];

export function orderWrites(plan: Plan): Order {
  const writes = [...plan.writes.values()];
  const updates = writes.filter(({ isNew }) => !isNew);
  if (updates.length > 1) updates.sort(compareUpdates);
  const { inserts, postponed, earlyUpdates, lateUpdates } = orderInserts(plan, writes, updates);
  const { deletes, deletesFirst } = orderDeletes(plan, updates);
  return { deletes, deletesFirst, earlyUpdates, inserts, postponed, lateUpdates };
}

/** Puts parents before their children, and each update before or after the inserts. */
function orderInserts(
  plan: Plan,
  writes: readonly Write[],
  updates: readonly Write[],
): Omit<Order, 'deletes' | 'deletesFirst'> {
  const inserts = writes.filter(({ isNew }) => isNew);
  if (inserts.length === 0) return { inserts: NONE, postponed: NONE, earlyUpdates: updates, lateUpdates: NONE };
  const dependencies = dependenciesOf(plan, writes, inserts);
  const { levels, broken, cycle } = sortIntoLevels(
    inserts,
    dependencies.filter(({ later }) => later.isNew),
    [({ key }) => key.nullable, ({ key }) => key.nullable || isDeferrable(key)],
  );
  if (cycle) throw cannotOrder(cycle);
  const late = new Set(dependencies.map(({ later }) => later));
  return {
    inserts: levels,
    postponed: broken,
    earlyUpdates: updates.filter((write) => !late.has(write)),
    lateUpdates: updates.filter((write) => late.has(write)),
  };
}

/** Puts children before their parents. */
function orderDeletes(plan: Plan, updates: readonly Write[]): Pick<Order, 'deletes' | 'deletesFirst'> {
  if (plan.deletes.size === 0) return { deletes: NONE, deletesFirst: true };
  const toDelete = [...plan.deletes.keys()].sort(compareRows);
  const saved = (state: RecordState, side: readonly Field[], key: ForeignKey): unknown =>
    key.savedToken(side, state.row);
  const referencesFrom = (children: readonly RecordState[]): Reference<RecordState>[] =>
    references(children, toDelete, (state) => state, saved);
  const edges = referencesFrom(toDelete).map(({ child, parent }) => ({ earlier: child, later: parent }));
  return {
    deletes: sortIntoLevels(toDelete, edges, [() => true]).levels,
    deletesFirst: referencesFrom(updates.map(({ state }) => state)).length === 0,
  };
}

/** Finds the writes that refer to a new record, through a relation or through key values that the user set on both. */
function dependenciesOf(plan: Plan, writes: readonly Write[], inserts: readonly Write[]): Dependency[] {
  const dependencies: Dependency[] = [];
  for (const later of writes) {
    for (const { key, parent } of later.parents)
      if (parent?.status === 'new') dependencies.push({ later, earlier: plan.writes.get(parent)!, key });
  }
  const given = ({ values }: Write, side: readonly Field[], key: ForeignKey): unknown =>
    key.token(side.map(({ index }) => values[index]));
  for (const { child, parent, key } of writes.length === 1
    ? []
    : references(writes, inserts, ({ state }) => state, given)) {
    if (!child.parents.some((known) => known.key.id === key.id))
      dependencies.push({ later: child, earlier: parent, key });
  }
  // A row may refer to itself at once, if its key is known.
  return dependencies.filter(
    ({ earlier, later, key }) => earlier !== later || given(earlier, key.references, key) === undefined,
  );
}

interface Reference<Item> {
  readonly child: Item;
  readonly parent: Item;
  readonly key: ForeignKey;
}

function references<Item>(
  children: readonly Item[],
  parents: readonly Item[],
  stateOf: (item: Item) => RecordState,
  tokenOf: (item: Item, side: readonly Field[], key: ForeignKey) => unknown,
): Reference<Item>[] {
  const found: Reference<Item>[] = [];
  const childGroups = byMapping(children, stateOf);
  for (const [parentMapping, group] of byMapping(parents, stateOf)) {
    for (const [childMapping, candidates] of childGroups) {
      for (const key of keysBetween(childMapping, parentMapping)) {
        const byToken = new Map(group.map((parent) => [tokenOf(parent, key.references, key), parent]));
        byToken.delete(undefined);
        for (const child of byToken.size === 0 ? [] : candidates) {
          const parent = byToken.get(tokenOf(child, key.fields, key));
          if (parent !== undefined && parent !== child) found.push({ child, parent, key });
        }
      }
    }
  }
  return found;
}

export function byMapping<Item>(items: readonly Item[], stateOf: (item: Item) => RecordState): Map<Mapping, Item[]> {
  const groups = new Map<Mapping, Item[]>();
  for (const item of items) {
    const mapping = stateOf(item).mapping!;
    const group = groups.get(mapping);
    if (group) group.push(item);
    else groups.set(mapping, [item]);
  }
  return groups;
}

/** Lower goes first: children that leave their parent, then changes of a primary key, then everything else. */
function updatePriority({ state, params, parents }: Write): number {
  if (parents.some(({ parent }) => parent === null)) return 0;
  return parents.length === 0 && state.mapping!.key.some(({ index }) => params[index] !== undefined) ? 1 : 2;
}

const compareUpdates = (a: Write, b: Write): number =>
  updatePriority(a) - updatePriority(b) || compareRows(a.state, b.state);

/** Two savers that lock the same rows in the same order cannot deadlock. */
function compareRows(a: RecordState, b: RecordState): number {
  const compare = (x: unknown, y: unknown): number => ((x as string) < (y as string) ? -1 : x === y ? 0 : 1);
  return (
    compare(a.mapping!.table.name, b.mapping!.table.name) ||
    compare(a.mapping!.identify(a.row), b.mapping!.identify(b.row))
  );
}

function cannotOrder(cycle: readonly Dependency[]): Error {
  const steps = cycle.slice(0, 10).map(({ key }) => key.fields.map(({ label }) => label).join(' + '));
  const path = [...steps, ...(cycle.length > steps.length ? ['...'] : []), cycle[0]!.key.child.name].join(' -> ');
  return invalidQuery(
    `These new records refer to each other in a cycle of NOT NULL keys, so none can be inserted first: ${path}. Make one of the keys nullable, or its constraint DEFERRABLE.`,
  );
}
