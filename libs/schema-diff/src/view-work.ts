import { dialectOf, type SchemaSnapshot, type View } from '@tenon/dialect';
import type { Changes, Pair } from './compare-schemas';
import { mentionsAny, inDependencyOrder } from './keys';
import type { TableWork, DropsAndAdds } from './table-work';

/** The views to drop before the tables change and those to create afterwards, each list in its order. */
export function viewWork(
  { from, to }: Pair<SchemaSnapshot>,
  changes: Changes<View>,
  work: readonly TableWork[],
): DropsAndAdds<View> {
  const reads = (view: View, names: readonly string[]): boolean => mentionsAny(view.definition, names, from.engine);
  const ordered = (views: readonly View[]): View[] =>
    inDependencyOrder(views, (view, other) => reads(view, [other.name]));
  const { viewsBlockChanges } = dialectOf(from.engine).schemaRules;
  const isInTheWay = (view: View): boolean =>
    viewsBlockChanges &&
    work.some(
      ({ unstableColumns, changes: { from: table, primaryKeyDiffers } }) =>
        (primaryKeyDiffers || reads(view, unstableColumns)) && reads(view, [table.name]),
    );

  const going = [...changes.removed, ...changes.changed.map((pair) => pair.from)].map(({ name }) => name);
  if (going.length + changes.added.length === 0 && !from.views.some(isInTheWay)) return { dropped: [], added: [] };
  const dropped: View[] = [];
  for (const view of ordered(from.views)) {
    if (!going.includes(view.name) && !reads(view, going) && !isInTheWay(view)) continue;
    going.push(view.name);
    dropped.unshift(view);
  }
  return {
    dropped,
    added: ordered(to.views).filter((view) => going.includes(view.name) || changes.added.includes(view)),
  };
}
