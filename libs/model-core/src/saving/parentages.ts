import { invalidQuery, type TenonError } from '@tenon/errors';
import type { ForeignKey, Relation, RelationProperty } from '@tenon/model-mapping';
import { childToken, parentToken } from '../records/key-tokens';
import type { RecordState } from '../records/record-state';
import type { Parentage } from './plan';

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

export function setToDiffer({ fields }: ForeignKey, via: RelationProperty): TenonError {
  const names = fields.map(({ label }) => label).join(' and ');
  return invalidQuery(
    `${names} and the relation ${via.label} were both changed, and disagree. Change one of them, or both to the same record.`,
  );
}

/** What records from two scopes have in common where they stand for one row. */
export const rowOf = ({ status, mapping, row }: RecordState): unknown =>
  status === 'saved' ? mapping!.identify(row) : undefined;

/** Which parent each record is given by the relations that were edited, from either side. */
export class Parentages {
  readonly byChild = new Map<RecordState, Parentage[]>();
  /** By the key's id, the rows that have been given a parent. */
  readonly #adopted = new Map<ForeignKey['id'], Set<unknown>>();

  add(child: RecordState, chosen: Parentage): void {
    const known = this.of(child, chosen.key);
    const row = chosen.parent ? rowOf(child) : undefined;
    if (row !== undefined) this.#adopted.set(chosen.key.id, (this.#adopted.get(chosen.key.id) ?? new Set()).add(row));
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

  /** Whether this record's row has been given a parent, be it through another record that stands for it. */
  adoptsRow(child: RecordState, key: ForeignKey): boolean {
    return this.#adopted.get(key.id)?.has(rowOf(child)) ?? false;
  }

  of(child: RecordState, key: ForeignKey): Parentage | undefined {
    return this.byChild.get(child)?.find((known) => known.key.id === key.id);
  }
}

/** Records from two scopes may stand for one row. */
const sameParent = (key: ForeignKey, a: RecordState, b: RecordState): boolean =>
  parentToken(key, a.record) === parentToken(key, b.record);

/** Whether the child's row has to be written for this to hold. */
export function changesKey(child: RecordState, { key, parent }: Parentage): boolean {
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
