import { invalidQuery, type TenonError } from '@tenon/errors';
import type { ForeignKey, Relation, RelationProperty } from '@tenon/model-mapping';
import { childToken, parentToken } from '../records/key-tokens';
import type { RecordState } from '../records/record-state';
import type { ParentAssignment } from './plan';

/** Whether the user has set a record's foreign key itself. What the constructor gave a new record does not count. */
export function keyWasSet({ record, row, status, mapping }: RecordState, { fields }: ForeignKey): boolean {
  return fields.some((field) => {
    const value = field.read(record);
    if (status !== 'new') return field.differs(value, row[field.index]);
    return value !== undefined && value !== null && value !== field.read(mapping!.definition.sample);
  });
}

export function refersTo(child: RecordState, key: ForeignKey, parent: RecordState | null): boolean {
  const token = childToken(key, child.record);
  return parent === null ? token === undefined : token !== undefined && token === parentToken(key, parent.record);
}

export function keyAndRelationDisagree({ fields }: ForeignKey, via: RelationProperty): TenonError {
  const names = fields.map(({ label }) => label).join(' and ');
  return invalidQuery(
    `${names} and the relation ${via.label} were both changed, and disagree. Change one of them, or both to the same record.`,
  );
}

/** Identifies a saved record's row. Records that two scopes loaded from one row give the same value. */
export const rowIdentity = ({ status, mapping, row }: RecordState): unknown =>
  status === 'saved' ? mapping!.identify(row) : undefined;

/** Which parent each record is given by the relations that were edited, from either side. */
export class ParentAssignments {
  readonly byChild = new Map<RecordState, ParentAssignment[]>();
  /** By the key's id, the rows that have been given a parent. */
  readonly #assignedRows = new Map<ForeignKey['id'], Set<unknown>>();

  add(child: RecordState, chosen: ParentAssignment): void {
    const known = this.of(child, chosen.key);
    const row = chosen.parent ? rowIdentity(child) : undefined;
    if (row !== undefined)
      this.#assignedRows.set(chosen.key.id, (this.#assignedRows.get(chosen.key.id) ?? new Set()).add(row));
    if (!known) return void this.byChild.set(child, [...(this.byChild.get(child) ?? []), chosen]);
    if (
      known.parent === chosen.parent ||
      (known.parent?.status === 'saved' && chosen.parent && sameParent(chosen.key, known.parent, chosen.parent))
    )
      return;
    const through = known.via === chosen.via ? chosen.via.label : `${known.via.label} and ${chosen.via.label}`;
    throw invalidQuery(
      `One record of ${child.mapping!.name} was given two different parents through ${through}. It can have only one.`,
    );
  }

  /** Whether the record's row has been given a parent, perhaps through another scope's record for the same row. */
  hasParentForRow(child: RecordState, key: ForeignKey): boolean {
    return this.#assignedRows.get(key.id)?.has(rowIdentity(child)) ?? false;
  }

  of(child: RecordState, key: ForeignKey): ParentAssignment | undefined {
    return this.byChild.get(child)?.find((known) => known.key.id === key.id);
  }
}

/** Records from two scopes may stand for one row. */
const sameParent = (key: ForeignKey, a: RecordState, b: RecordState): boolean =>
  parentToken(key, a.record) === parentToken(key, b.record);

/** Whether the assignment changes the child's saved foreign key, so that its row must be written. */
export function changesKey(child: RecordState, { key, parent }: ParentAssignment): boolean {
  if (parent?.status === 'new' || key.fields.some(({ index }) => child.row[index] === undefined)) return true;
  return key.savedToken(key.fields, child.row) !== (parent === null ? undefined : parentToken(key, parent.record));
}

/** The record's loaded belongsTo relations that go over this key. */
export function parentRelations({ mapping, record }: RecordState, key: ForeignKey): Relation[] {
  return mapping!.definition.relations
    .filter((property) => property.kind.followsOwnerKey && property.read(record) !== undefined)
    .map((property) => mapping!.relation(property))
    .filter((relation) => relation.key.id === key.id);
}
