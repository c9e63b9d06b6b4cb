import type { Shape } from '../conditions/shape';
import { type Link, stateOf } from '../records/record-state';
import type { UnitOfWork } from '../records/unit-of-work';

// There is no telling whether a cached row is older or newer than a record. So where they differ, the database decides.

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
        const kept = state.row[field.index];
        return (
          kept === undefined || kept === row[at] || !field.differs(field.fromStored(field.toStored(row[at])), kept)
        );
      })
    );
  };
  return records.size === 0 || rows.every(agrees);
}

/** Whether these rows are of the records that a relation is known to hold, and of no others if it is known whole. */
export function membersAgree(shape: Shape, { known, partial }: Link, rows: readonly unknown[][]): boolean {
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
