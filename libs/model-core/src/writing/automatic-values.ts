import { type Field, isText, type Mapping } from '@tenon/model-mapping';

/** A moment, as exactly as the column will keep it. */
export function stampFor({ column: { type, scale } }: Field, now: number): unknown {
  if (type.includes('int')) return Math.floor(now / 1000);
  if (type !== 'timestamp') return type === 'date' ? new Date(now) : new Date(now).toISOString();
  const unit = 10 ** (3 - Math.min(scale ?? 3, 3));
  return new Date(now - (now % unit));
}

/** What `deletedAt` is set to. */
export const deletionMark = (field: Field, now: number): unknown =>
  field.column.type === 'boolean' ? true : stampFor(field, now);

/** What a new row gets in the fields that it was given no value for. */
export function valuesOnInsert(mapping: Mapping, tenant: string | undefined, now: number): [Field, unknown][] {
  const { createdAt, updatedAt, version, deletedAt, confined, tenant: owner } = mapping;
  const lacksDefault = (field: Field | undefined): field is Field =>
    field?.column.default === null && !field.column.nullable;
  const values: [Field, unknown][] = [];
  // A tenant with tables of its own may have the same schema as those that share theirs.
  if (owner && tenant !== undefined && (confined || (lacksDefault(owner) && isText(owner))))
    values.push([owner, tenant]);
  if (createdAt) values.push([createdAt, stampFor(createdAt, now)]);
  if (updatedAt) values.push([updatedAt, stampFor(updatedAt, now)]);
  if (version?.column.default === null) values.push([version, 1]);
  if (lacksDefault(deletedAt) && deletedAt.column.type === 'boolean') values.push([deletedAt, false]);
  return values;
}
