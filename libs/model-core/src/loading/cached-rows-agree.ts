import type { Shape } from '../conditions/shape';
import { type RelationSnapshot, stateOf } from '../records/record-state';
import type { UnitOfWork } from '../records/unit-of-work';

// A cached row may be older or newer than a loaded record. So if they differ, the rows are read from the database.

/** Whether the scope's records have the values of these rows, edits aside. */
export function rowsAgree(unit: UnitOfWork, shape: Shape, rows: readonly unknown[][]): boolean {
  const { mapping, fields } = shape;
  const records = unit.records.of(mapping.definition);
  const agrees = (row: readonly unknown[]): boolean => {
    const state = records.get(identityOf(shape, row));
    if (!state) return true;
    return (
      state.mapping === mapping &&
      fields.every((field, at) => {
        const stored = state.row[field.index];
        return (
          stored === undefined ||
          stored === row[at] ||
          !field.differs(field.fromStored(field.toStored(row[at])), stored)
        );
      })
    );
  };
  return records.size === 0 || rows.every(agrees);
}

/** Whether the rows include every member of the relation's snapshot, and no others unless the snapshot is partial. */
export function membersAgree(shape: Shape, { known, partial }: RelationSnapshot, rows: readonly unknown[][]): boolean {
  const cached = new Set(rows.map((row) => identityOf(shape, row)));
  const states = known.map((record) => stateOf(record)!);
  return (
    (partial || cached.size === known.length) && states.every(({ mapping, row }) => cached.has(mapping!.identify(row)))
  );
}

function identityOf({ mapping, fields }: Shape, selected: readonly unknown[]): unknown {
  const row: unknown[] = [];
  for (const field of mapping.key) row[field.index] = field.toStored(selected[fields.indexOf(field)]);
  return mapping.identify(row);
}
