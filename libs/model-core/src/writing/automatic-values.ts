import type { Field, Mapping } from '@tenon/model-mapping';

/** The time `now`, as exactly as the column holds it. */
export const stampFor = ({ type, column }: Field, now: number): unknown => type.timestampAt(now, column);

/** What `deletedAt` is set to. */
export const deletionMark = (field: Field, now: number): unknown =>
  field.type.isBoolean ? true : stampFor(field, now);

/** The values that a new row gets automatically, unless it was given others. */
export function valuesOnInsert(mapping: Mapping, tenant: string | undefined, now: number): [Field, unknown][] {
  const { createdAt, updatedAt, version, deletedAt, confined, tenant: tenantField } = mapping;
  const lacksDefault = (field: Field | undefined): field is Field =>
    field?.column.default === null && !field.column.nullable;
  const values: [Field, unknown][] = [];
  // A tenant with its own tables may still have a required tenant column, if its schema is that of the shared tables.
  if (tenantField && tenant !== undefined && (confined || (lacksDefault(tenantField) && tenantField.type.isText)))
    values.push([tenantField, tenant]);
  if (createdAt) values.push([createdAt, stampFor(createdAt, now)]);
  if (updatedAt) values.push([updatedAt, stampFor(updatedAt, now)]);
  if (version?.column.default === null) values.push([version, 1]);
  if (lacksDefault(deletedAt) && deletedAt.type.isBoolean) values.push([deletedAt, false]);
  return values;
}
