import { types } from 'node:util';
import type { Field } from '@tenon/model-mapping';
import type { Journal } from '../records/journal';
import type { Write } from './plan';

/**
 * Puts a column's stored value in `row`, and sets the record's field as a read would: a decimal at its scale, a `Date`
 * for ISO text. A field that the user has edited again since keeps that edit.
 * @param isGenerated The value came from the server or from the save, and not from the record.
 */
export function applyStoredValue(
  journal: Journal,
  { state: { record }, values }: Pick<Write, 'state' | 'values'>,
  row: unknown[],
  field: Field,
  raw: unknown,
  isGenerated: boolean,
): void {
  if (raw === undefined) return;
  const stored = (row[field.index] = field.toStored(raw));
  const sent = values[field.index];
  if (sent === stored && !field.codec.mutable) return;
  // An object that the user holds stays the record's value, so that a later edit inside it is seen.
  const isHeld =
    field.codec.mutable &&
    !isGenerated &&
    raw !== null &&
    (field.type.isDocument || Array.isArray(sent) || types.isDate(sent) || Buffer.isBuffer(sent));
  if (!isHeld && Object.is(field.read(record), sent)) journal.setField(record, field, field.fromStored(stored));
}
