import type { Field, RelationProperty } from '@tenon/model-mapping';
import { forgetInsert } from './forget-insert';
import type { RecordState, RelationSnapshot } from './record-state';

/**
 * Changes records, and logs how to undo each change on a rollback. A value that the user has changed again since is
 * left alone.
 */
export class Journal {
  /** @param undos Run in reverse if the work is rolled back. */
  constructor(private readonly undos: (() => void)[]) {}

  onUndo(undo: () => void): void {
    this.undos.push(undo);
  }

  setField(record: object, field: Field, value: unknown): void {
    const before = field.read(record);
    if (before === value) return;
    field.write(record, value);
    this.noteField(record, field, before);
  }

  /** For a field that something else has just changed. */
  noteField(record: object, field: Field, before: unknown): void {
    const after = field.read(record);
    this.undos.push(() => {
      if (Object.is(field.read(record), after)) field.write(record, before);
    });
  }

  setRelated(record: object, property: RelationProperty, value: object | null | undefined): void {
    const before = property.read(record);
    property.write(record, value);
    this.undos.push(() => {
      if (property.read(record) === value) property.write(record, before);
    });
  }

  setSnapshot(state: RecordState, { index }: RelationProperty, snapshot: RelationSnapshot | undefined): void {
    const before = state.snapshots?.[index];
    state.setSnapshot(index, snapshot);
    this.undos.push(() => state.setSnapshot(index, before));
  }

  markInserted(state: RecordState, row: unknown[]): void {
    state.row = row;
    state.status = 'saved';
    state.loadedInto = null;
    const wasKept = state.unit.records.removeOther(state);
    state.unit.records.add(state);
    this.undos.push(() => {
      state.unit.records.remove(state);
      if (wasKept) state.unit.records.addOther(state);
      forgetInsert(state);
      state.row = [];
      state.status = 'new';
    });
  }

  markUpdated(state: RecordState, row: unknown[]): void {
    const { row: before, mapping } = state;
    replaceRow(state, row);
    this.undos.push(() => {
      // Only the columns that changed here: a later read may have brought others up to date.
      const restored = state.row.slice();
      for (const { name, index } of mapping!.fields) {
        const field = row[index] === before[index] ? undefined : state.mapping!.findField(name);
        if (field) restored[field.index] = before[index];
      }
      replaceRow(state, restored);
    });
  }

  markDeleted(state: RecordState): void {
    const wasKept = state.unit.records.remove(state);
    state.status = 'deleted';
    this.undos.push(() => {
      state.status = 'saved';
      if (wasKept) state.unit.records.add(state);
    });
  }
}

function replaceRow(state: RecordState, row: unknown[]): void {
  const { records } = state.unit;
  const moves = state.mapping!.key.some(({ index }) => row[index] !== state.row[index]) && records.remove(state);
  state.row = row;
  if (moves) records.add(state);
}
