import { expr, type Expression, type Parameter } from '@tenon/dialect';
import type { Field } from '@tenon/model-mapping';
import type { Source } from './source';

/** Whether a field has one of any number of values. */
export function inList(
  source: Source,
  field: Field,
  given: readonly Parameter[],
  operand = source.column(field),
): Expression {
  const { mapping } = source;
  const values = given.filter((value) => field.canHold(value));
  if (values.length === 0) return expr.or([]);
  if (values.length === 1) return expr.equal(operand, expr.value(values[0]!));
  const list = mapping.dialect.packList(values, field.column);
  if (list !== undefined) return { kind: 'inPacked', operand, list: expr.value(list), of: field.column };
  // Pad the list to a power of two with its last value, so that the server prepares only a few distinct statements.
  const length = 2 ** Math.ceil(Math.log2(values.length));
  return { kind: 'in', operand, among: Array.from({ length }, (_, at) => expr.value(values[at] ?? values.at(-1)!)) };
}

/**
 * Finds every row with one of these keys. With a composite key it may find others too, which the caller must discard.
 */
export function matchKeysLoosely(
  source: Source,
  fields: readonly Field[],
  keys: readonly (readonly Parameter[])[],
  operands = fields.map((field) => keyPart(source, fields, field)),
): Expression {
  const distinct = (values: Parameter[]): Parameter[] => (fields.length === 1 ? values : [...new Set(values)]);
  return expr.and(
    fields.map((field, at) => inList(source, field, distinct(keys.map((key) => key[at]!)), operands[at])),
  );
}

/**
 * `mapping.key` is looked for with the values that records have kept, and so as it is stored: to SQLite, two spellings
 * of one timestamp are two rows. Any other fields are compared by the time that they stand for.
 */
function keyPart(source: Source, fields: readonly Field[], field: Field): Expression {
  return fields === source.mapping.key ? source.storedColumn(field) : source.column(field);
}

/** SQLite refuses an expression that is a thousand levels deep, and each OR is a level. */
const COMPOSITE_KEYS_AT_ONCE = 200;

/**
 * Conditions, one for each statement, that together find exactly the rows with these keys.
 * @param references What the fields refer to, if they are a foreign key.
 */
export function matchKeysExactly(
  source: Source,
  fields: readonly Field[],
  keys: readonly (readonly Parameter[])[],
  references?: readonly Field[],
): Expression[] {
  const operands = fields.map((field, at) =>
    references ? source.foreignKeyColumn(field, references[at]!) : keyPart(source, fields, field),
  );
  if (fields.length === 1) return [matchKeysLoosely(source, fields, keys, operands)];
  const matches = (key: readonly Parameter[]): Expression =>
    expr.and(operands.map((operand, at) => expr.equal(operand, expr.value(key[at]!))));
  const conditions: Expression[] = [];
  for (let from = 0; from < keys.length; from += COMPOSITE_KEYS_AT_ONCE) {
    conditions.push(expr.or(keys.slice(from, from + COMPOSITE_KEYS_AT_ONCE).map(matches)));
  }
  return conditions;
}
