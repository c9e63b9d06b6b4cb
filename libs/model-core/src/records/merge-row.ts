import { isDeepStrictEqual } from 'node:util';
import type { Mapping } from '@tenon/model-mapping';
import { relationEdited } from './changes';
import { childToken } from './key-tokens';
import type { RecordState, RowSource } from './record-state';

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
    const kept = fresh[index];
    if (kept === undefined) continue;
    const value = field.read(record);
    if (kept === row[index] && value !== undefined && !discardEdits) continue;
    if (field === heldBack) continue;
    (next ??= row.slice())[index] = kept;
    const edited = field.differs(value, row[index]);
    const stays = discardEdits
      ? isDeepStrictEqual(value, field.valueOf(kept))
      : edited || (value !== undefined && !field.differs(value, kept));
    if (stays) continue;
    keysBefore ??= parentKeys(state);
    field.write(record, field.valueOf(kept));
  }
  if (discardEdits)
    for (const [property, value] of state.missing ?? []) Reflect.set(record, property, value.restored());
  if (next) state.row = next;
  if (keysBefore) followKeys(state, keysBefore);
}

/**
 * As `mergeRow`, for a row that was read in a transaction. If it changes the record, it gives the step that a rollback
 * needs to change it back.
 */
export function mergeUndoably(
  state: RecordState,
  mapping: Mapping,
  fresh: readonly unknown[],
  source: RowSource | undefined,
  discardEdits = false,
): (() => void) | undefined {
  if (!state.saving) state.remap(mapping);
  const { record, row: before, links } = state;
  mergeRow(state, mapping, fresh, discardEdits);
  const { row: after, links: linksAfter } = state;
  if (after === before) return undefined;
  // A column that had never been loaded has no value to go back to.
  if (source && after.some((kept, index) => kept !== undefined && before[index] === undefined)) state.source = source;
  return () => {
    const replaced = before.map((kept, index) => (kept === after[index] ? undefined : kept));
    mergeColumns(state, mapping, replaced, 'undo');
    for (const property of mapping.definition.relations) {
      const link = links?.[property.index];
      if (!link || linksAfter?.[property.index] || property.read(record) !== undefined) continue;
      state.setLink(property.index, link);
      property.write(record, link.known[0] ?? null);
    }
  };
}

/** Whether a row says something else than the record remembers of the database. */
export function rowDiffers({ mapping: own, row }: RecordState, mapping: Mapping, fresh: readonly unknown[]): boolean {
  return mapping.fields.some((field) => {
    const [kept, other] = [
      row[own === mapping ? field.index : (own!.findField(field.name)?.index ?? -1)],
      fresh[field.index],
    ];
    return kept !== undefined && kept !== other && field.differs(field.valueOf(other), kept);
  });
}

/** Takes from a row that a write has overtaken only the fields that the record has never loaded. */
export function mergeOlderRow(state: RecordState, mapping: Mapping, older: readonly unknown[]): void {
  if (state.mapping !== mapping) return;
  mergeRow(
    state,
    mapping,
    older.map((kept, index) => (state.row[index] === undefined ? kept : undefined)),
  );
}

function parentKeys({ record, mapping, links }: RecordState): unknown[] {
  return mapping!.definition.relations.map((property) =>
    property.kind.followsOwnerKey && links?.[property.index]
      ? childToken(mapping!.relation(property).key, record)
      : undefined,
  );
}

/** A foreign key that the database has changed leaves the loaded parent behind, unless the user has chosen another. */
function followKeys(state: RecordState, keysBefore: readonly unknown[]): void {
  for (const [index, key] of parentKeys(state).entries()) {
    if (key === keysBefore[index]) continue;
    const property = state.mapping!.definition.relations[index]!;
    const link = state.links![index]!;
    const chosen = relationEdited(property.read(state.record), link);
    state.setLink(index, chosen ? { ...link, key } : undefined);
    if (!chosen) property.write(state.record, undefined);
  }
}
