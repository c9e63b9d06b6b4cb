import { isDeepStrictEqual } from 'node:util';
import type { Mapping } from '@tenon/model-mapping';
import { relationEdited } from './changes';
import { childToken } from './key-tokens';
import type { RecordState, UncommittedRead } from './record-state';

/** Brings a record up to date with a row read later. Fields that were edited keep their edits, unless `discardEdits`. */
export function mergeRow(state: RecordState, mapping: Mapping, fresh: readonly unknown[], discardEdits = false): void {
  // The row may have been read before the write that is under way.
  if (!state.saving || discardEdits) mergeColumns(state, mapping, fresh, discardEdits ? 'refresh' : 'read');
}

function mergeColumns(
  state: RecordState,
  mapping: Mapping,
  fresh: readonly unknown[],
  why: 'read' | 'refresh' | 'undo',
): void {
  const discardEdits = why === 'refresh';
  state.remap(mapping);
  const { record, row } = state;
  const { version } = mapping;
  const isNewer =
    version && why === 'read' && row[version.index] !== undefined && row[version.index] !== fresh[version.index];
  // A newer version would let this record's edits overwrite a change that it never saw.
  const heldBack = isNewer && mapping.code.differs(record, row) ? version : undefined;
  let next: unknown[] | undefined;
  let keysBefore: unknown[] | undefined;
  for (const field of mapping.fields) {
    const { index } = field;
    const stored = fresh[index];
    if (stored === undefined) continue;
    const value = field.read(record);
    if (stored === row[index] && value !== undefined && !discardEdits) continue;
    if (field === heldBack) continue;
    (next ??= row.slice())[index] = stored;
    const edited = field.differs(value, row[index]);
    const stays = discardEdits
      ? isDeepStrictEqual(value, field.fromStored(stored))
      : edited || (value !== undefined && !field.differs(value, stored));
    if (stays) continue;
    keysBefore ??= parentKeys(state);
    field.write(record, field.fromStored(stored));
  }
  if (discardEdits)
    for (const [property, value] of state.missing ?? []) Reflect.set(record, property, value.restored());
  if (next) state.row = next;
  if (keysBefore) followKeys(state, keysBefore);
}

/**
 * Like `mergeRow`, for a row read in a transaction. If the record changed, returns a function that undoes the change.
 */
export function mergeUndoably(
  state: RecordState,
  mapping: Mapping,
  fresh: readonly unknown[],
  source: UncommittedRead | undefined,
  discardEdits = false,
): (() => void) | undefined {
  if (!state.saving) state.remap(mapping);
  const { record, row: before, snapshots } = state;
  mergeRow(state, mapping, fresh, discardEdits);
  const { row: after, snapshots: snapshotsAfter } = state;
  if (after === before) return undefined;
  // A column that had never been loaded has no value to go back to.
  if (source && after.some((stored, index) => stored !== undefined && before[index] === undefined))
    state.source = source;
  return () => {
    const replaced = before.map((stored, index) => (stored === after[index] ? undefined : stored));
    mergeColumns(state, mapping, replaced, 'undo');
    for (const property of mapping.definition.relations) {
      const snapshot = snapshots?.[property.index];
      if (!snapshot || snapshotsAfter?.[property.index] || property.read(record) !== undefined) continue;
      state.setSnapshot(property.index, snapshot);
      property.write(record, snapshot.known[0] ?? null);
    }
  };
}

/** Whether a freshly read row differs from the row that the record remembers. */
export function rowDiffers({ mapping: own, row }: RecordState, mapping: Mapping, fresh: readonly unknown[]): boolean {
  return mapping.fields.some((field) => {
    const [stored, other] = [
      row[own === mapping ? field.index : (own!.findField(field.name)?.index ?? -1)],
      fresh[field.index],
    ];
    return stored !== undefined && stored !== other && field.differs(field.fromStored(other), stored);
  });
}

/** Merges a row that may be older than the record: only the fields that the record has never loaded are taken. */
export function mergeOlderRow(state: RecordState, mapping: Mapping, older: readonly unknown[]): void {
  if (state.mapping !== mapping) return;
  mergeRow(
    state,
    mapping,
    older.map((stored, index) => (state.row[index] === undefined ? stored : undefined)),
  );
}

function parentKeys({ record, mapping, snapshots }: RecordState): unknown[] {
  return mapping!.definition.relations.map((property) =>
    property.kind.followsOwnerKey && snapshots?.[property.index]
      ? childToken(mapping!.relation(property).key, record)
      : undefined,
  );
}

/** If the merge changed a foreign key, unloads the old parent, unless the user has assigned another. */
function followKeys(state: RecordState, keysBefore: readonly unknown[]): void {
  for (const [index, key] of parentKeys(state).entries()) {
    if (key === keysBefore[index]) continue;
    const property = state.mapping!.definition.relations[index]!;
    const snapshot = state.snapshots![index]!;
    const chosen = relationEdited(property.read(state.record), snapshot);
    state.setSnapshot(index, chosen ? { ...snapshot, key } : undefined);
    if (!chosen) property.write(state.record, undefined);
  }
}
