import type { StoredObject } from '../../base/catalog';
import { grouped } from '../../schema/descriptions';
import type { Reference } from '../../schema/schema-model';
import { constraintsOf, folded } from '../catalog/sqlite-constraints';
import { parseTable } from '../catalog/table-syntax';

const referencesOf = ({ name, sql }: StoredObject): Reference[] => [
  ...constraintsOf(name, parseTable(sql)).references.values(),
];

/** Finds the tables that have a foreign key to a given one, other than that one itself. */
export function childrenFinder(objects: readonly StoredObject[]): (parent: string) => StoredObject[] {
  const edges = objects
    .filter(({ kind, sql }) => kind === 'table' && /REFERENCES/i.test(sql))
    .flatMap((child) => {
      const parents = new Set(referencesOf(child).map((reference) => folded(reference.referencedTable)));
      return [...parents].filter((parent) => parent !== folded(child.name)).map((parent) => ({ parent, child }));
    });
  const edgesTo = grouped(edges, (edge) => edge.parent);
  return (parent) => edgesTo(folded(parent)).map((edge) => edge.child);
}

/**
 * Parents come first, so that SQLite never scans a filled child table for each row, which could take quadratic time.
 */
export function parentsFirst(root: StoredObject, childrenOf: (parent: string) => StoredObject[]): StoredObject[] {
  const seen = new Set<StoredObject>();
  const order: StoredObject[] = [];
  const visit = (table: StoredObject): void => {
    if (seen.has(table)) return;
    seen.add(table);
    childrenOf(table.name).forEach(visit);
    order.unshift(table);
  };
  visit(root);
  return order;
}

/** The references that no order can satisfy: those of a table to itself, or to one that comes later in `family`. */
export function circularReferences(member: StoredObject, family: readonly StoredObject[]): Reference[] {
  const names = family.map(({ name }) => folded(name));
  const later = names.slice(names.indexOf(folded(member.name)));
  return referencesOf(member).filter((reference) => later.includes(folded(reference.referencedTable)));
}
