import { types } from 'node:util';
import type { Field } from '@tenon/model-mapping';
import type { Journal } from '../records/journal';
import type { Write } from './plan';

/**
 * Notes in `row` what the database now holds in one column, and gives the record that value as a read would: a decimal
 * at its scale, a `Date` for ISO text. A field that was edited again in the meantime keeps that edit.
 * @param isForeign The value came from the server or from the save, and not from the record.
 */
export function takeIn(
  journal: Journal,
  { state: { record }, values }: Pick<Write, 'state' | 'values'>,
  row: unknown[],
  field: Field,
  wire: unknown,
  isForeign: boolean,
): void {
  if (wire === undefined) return;
  const kept = (row[field.index] = field.toStored(wire));
  const sent = values[field.index];
  if (sent === kept && !field.codec.mutable) return;
  // An object that the user holds stays the record's value, so that a later edit inside it is seen.
  const isHeld =
    field.codec.mutable &&
    !isForeign &&
    wire !== null &&
    (field.type.isDocument || Array.isArray(sent) || types.isDate(sent) || Buffer.isBuffer(sent));
  if (!isHeld && Object.is(field.read(record), sent)) journal.setField(record, field, field.fromStored(kept));
}
