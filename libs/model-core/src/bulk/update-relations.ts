import type { Assignment } from '@tenon/dialect';
import type { Field, Mapping, Relation } from '@tenon/model-mapping';
import type { Journal } from '../records/journal';
import type { RecordState } from '../records/record-state';
import { removeFormerMembers } from '../records/remove-former-members';
import type { UnitOfWork } from '../records/unit-of-work';
import { findLoaded, isKeyedBy, type LoadedModel, loadedModels } from '../writing/loaded-rows';

/** A record that was read again, with the row that it had before. */
export type Reread = readonly [state: RecordState, before: readonly unknown[]];

/** An UPDATE, or without `set` a DELETE, that changed no rows but those it named. */
export interface ContainedWrite {
  readonly set: readonly Assignment[] | undefined;
  readonly reread: readonly Reread[];
}

/**
 * After a bulk write to a table, removes former members from the loaded relations that lead to it.
 * @param mayHaveGrown The write may have added members, so the relations are marked as partly loaded.
 * @param write If given, relations and owners that it cannot have affected are skipped.
 */
export function updateRelations(
  unit: UnitOfWork,
  journal: Journal,
  { table }: Mapping,
  mayHaveGrown: boolean,
  write?: ContainedWrite,
): void {
  for (const model of loadedModels(unit)) {
    for (const relation of model.mapping.relationsInUse) {
      const { kind, key, target, property } = relation;
      const goesThrough = kind.usesJoinTable && key.child.table.name === table.name;
      if (kind.followsOwnerKey || (target.table.name !== table.name && !goesThrough)) continue;
      const onlyShrinks = write !== undefined && !mayChangeMembers(relation, write.set, goesThrough);
      for (const state of onlyShrinks ? formerOwners(model, relation, write.reread) : model.states.values()) {
        if (!state.snapshots?.[property.index]) continue;
        removeFormerMembers(state, state.mapping!.relation(property), journal);
        if (!onlyShrinks && (mayHaveGrown || goesThrough))
          state.setSnapshot(property.index, { ...state.snapshots[property.index]!, partial: true });
      }
    }
  }
}

/** Whether the write could change who belongs to the relation in a way that the records read again do not show. */
function mayChangeMembers(
  { key, otherKey, target }: Relation,
  set: ContainedWrite['set'],
  goesThrough: boolean,
): boolean {
  if (!set) return goesThrough;
  const linking = [key, otherKey ?? key].flatMap(({ fields, references }) => [...fields, ...references]);
  const mark = (goesThrough ? key.child : target).deletedAt;
  return (
    linking.some(({ column }) => column.generated) ||
    set.some(({ column, value }) =>
      column === mark?.column.name
        ? goesThrough || value.kind !== 'value' || !value.value
        : linking.some((field) => field.column.name === column),
    )
  );
}

/** The records that may hold a member which has since been deleted or moved. */
function formerOwners(owners: LoadedModel, relation: Relation, reread: readonly Reread[]): Iterable<RecordState> {
  const { kind, key, target } = relation;
  const columns = key.references.map(({ column }) => column.name);
  const found = new Set<RecordState>();
  for (const [member, before] of reread) {
    if (member.mapping!.definition !== target.definition) continue;
    const hasMoved = kind.followsMemberKey && key.fields.some(({ index }) => member.row[index] !== before[index]);
    if (!member.countsAsDeleted && !hasMoved) continue;
    const isExact = ({ type, index }: Field): boolean => type.isInteger && before[index] !== undefined;
    if (
      !kind.followsMemberKey ||
      member.mapping !== target ||
      !isKeyedBy(owners.mapping, columns) ||
      !key.fields.every(isExact)
    )
      return owners.states.values();
    const values = key.fields.map((field) => field.parameterOf(before[field.index]));
    const owner = findLoaded(owners, columns, values);
    if (owner) found.add(owner);
  }
  return found;
}
