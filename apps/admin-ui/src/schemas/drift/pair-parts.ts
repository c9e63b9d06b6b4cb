import type { SchemaDifference, Table, View } from '@tenon/admin';
import { columnText, indexKeys, indexTraits, isTable, referenceActions, referenceTarget } from '../../text/schema-text';

/** A column, an index or the like, as a line of text. */
export interface Part {
  kind: string;
  name: string;
  text: string;
}

export interface PartPair {
  from?: Part;
  to?: Part;
  change?: SchemaDifference['change'];
}

const KINDS = ['column', 'primaryKey', 'index', 'reference', 'check', 'view'];

function partsOf(table: Table | View | undefined): Part[] {
  if (!table) return [];
  const columns = table.columns.map((column) => ({ kind: 'column', name: column.name, text: columnText(column) }));
  if (!isTable(table)) return [...columns, { kind: 'view', name: '', text: table.definition ?? '' }];
  return [
    ...columns,
    ...(table.primaryKey.length > 0
      ? [{ kind: 'primaryKey', name: '', text: `(${table.primaryKey.join(', ')})` }]
      : []),
    ...table.indexes.map((index) => ({
      kind: 'index',
      name: index.name,
      text: `(${indexKeys(index)}) ${indexTraits(index)}`,
    })),
    ...table.references.map((to) => ({
      kind: 'reference',
      name: to.name,
      text: `(${to.columns.join(', ')}) → ${referenceTarget(to)} ${referenceActions(to)}`,
    })),
    ...table.checks.map(({ name, expression }) => ({ kind: 'check', name, text: expression })),
  ];
}

/** Lines up the parts of two versions of a table. `differences` are the server's, for this table. */
export function pairParts(
  from: Table | View | undefined,
  to: Table | View | undefined,
  differences: SchemaDifference[],
): PartPair[] {
  const unpaired = new Set(partsOf(to));
  const reported = ({ kind, name }: Part): boolean =>
    differences.some((other) => other.part === kind && other.name === name);
  const take = (matches: (other: Part) => boolean): Part | undefined => {
    const found = [...unpaired].find(matches);
    if (found) unpaired.delete(found);
    return found;
  };

  const before = partsOf(from);
  // Engines make up names for constraints, so equal ones are paired first, whatever they are called.
  const twins = before.map((part) =>
    part.kind === 'column' || reported(part)
      ? undefined
      : take(({ kind, text }) => kind === part.kind && text === part.text),
  );
  const pairs = before.map((part, at): PartPair => {
    const other = twins[at] ?? take(({ kind, name }) => kind === part.kind && name === part.name);
    if (!other) return { from: part, change: 'removed' };
    return { from: part, to: other, change: other.text !== part.text || reported(part) ? 'changed' : undefined };
  });
  const added = [...unpaired].map((part): PartPair => ({ to: part, change: 'added' }));
  const rank = (pair: PartPair): number => KINDS.indexOf((pair.from ?? pair.to)!.kind);
  return [...pairs, ...added].sort((a, b) => rank(a) - rank(b));
}
