import { definitionOfRecord, type Field, type RelationProperty, type RelationValue } from '@tenon/model-mapping';
import type { Undeclared } from '../inputs/model-types';
import { unstorableEdits } from './missing-columns';
import { type RecordState, type RelationSnapshot, stateOf } from './record-state';

type Change<Value> = { readonly from: Value | undefined; readonly to: Value };

type Properties<T> = T & Undeclared<T, unknown>;

export type Changes<T> = { [Name in keyof Properties<T>]?: Change<Properties<T>[Name]> };

const NONE: readonly object[] = [];

export const isReadOnly = ({ readOnly, mapping }: RecordState): boolean =>
  readOnly || mapping?.definition.options.readOnly === true;

/** The fields that a save would write. */
export function changedFields({ record, mapping, row, status }: RecordState): Field[] {
  return mapping!.fields.filter(
    (field) =>
      (status === 'new' ? field.insertable : field.updatable) && field.differs(field.read(record), row[field.index]),
  );
}

export function describeChanges({ record, row }: RecordState, fields: readonly Field[]): Changes<object> {
  return Object.fromEntries(
    fields.map((field) => [field.name, { from: field.fromStored(row[field.index]), to: field.read(record) }]),
  );
}

export function changesOf(record: object): Changes<object> {
  const state = stateOf(record);
  if (state?.mapping) return { ...state.written, ...describeChanges(state, changedFields(state)) };
  // Its columns are not known yet, so every property that is not a relation counts as one.
  const definition = definitionOfRecord(record);
  const set = Object.entries(record).filter(
    ([name, value]) => value !== undefined && typeof value !== 'function' && !definition.findRelation(name),
  );
  return Object.fromEntries(set.map(([name, to]: [string, unknown]) => [name, { from: undefined, to }]));
}

export function membersOf(held: RelationValue): readonly object[] {
  return held === null || held === undefined ? NONE : Array.isArray(held) ? (held as object[]) : [held];
}

export function sameMembers(a: readonly object[], b: readonly object[]): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

export const relationEdited = (held: RelationValue, snapshot: RelationSnapshot | undefined): boolean =>
  held !== undefined && (snapshot === undefined || !sameMembers(membersOf(held), snapshot.known));

/** Whether a field or a relation of the record itself has been touched. */
export function hasEdits(state: RecordState): boolean {
  const { record, mapping, snapshots, status } = state;
  if (status !== 'saved') return status === 'new';
  if (isReadOnly(state)) return false;
  const edited = (relation: RelationProperty): boolean =>
    relationEdited(relation.read(record), snapshots?.[relation.index]);
  if (state.missing && unstorableEdits(state).length > 0) return true;
  return mapping!.code.differs(record, state.row) || mapping!.definition.relations.some(edited);
}

/** Changes what an array holds, since the user may have kept the array itself. */
export function replaceContents(array: object[], members: readonly object[]): void {
  array.length = members.length;
  for (let at = 0; at < members.length; at++) array[at] = members[at]!;
}
