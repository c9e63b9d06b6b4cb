import { expr, type Expression, Fragment } from '@tenon/dialect';
import { checkLimit, invalidQuery, isPlainObject, kindOf, LIMITS } from '@tenon/errors';
import type { Field } from '@tenon/model-mapping';
import { Operator, type OperatorName } from '../inputs/operator';
import { fragmentOf } from './fragments';
import { sameJson } from './operators/json-comparison';
import { inList } from './lists';
import type { Source } from './source';

const INEQUALITIES = { gt: '>', gte: '>=', lt: '<', lte: '<=' } as const;

export function checkFilterDepth(depth: number): void {
  checkLimit('The depth of a filter', depth, LIMITS.nesting, 'Give op.and and op.or all their parts at once.');
}

/** The condition that a value or an operator puts on one field. */
export function fieldFilter(source: Source, field: Field, test: unknown, depth: number): Expression {
  checkFilterDepth(depth);
  if (!(test instanceof Operator)) return equality(source, field, test);
  const { name, operands } = test;
  const [first] = operands;
  switch (name) {
    case 'eq':
      return equality(source, field, first);
    case 'ne':
      return first === null ? expr.isNull(source.column(field), true) : expr.not(equality(source, field, first));
    case 'gt':
    case 'gte':
    case 'lt':
    case 'lte':
      return inequality(source, field, name, first);
    case 'between':
      return expr.and([inequality(source, field, 'gte', first), inequality(source, field, 'lte', operands[1])]);
    case 'in':
      return membership(source, field, operands);
    case 'notIn':
      return expr.not(membership(source, field, operands));
    case 'like':
    case 'contains':
    case 'startsWith':
      return likeness(source, field, name, first);
    case 'not':
      return expr.not(fieldFilter(source, field, first, depth + 1));
    case 'and':
    case 'or':
      return expr[name](operands.map((part) => fieldFilter(source, field, part, depth + 1)));
    default:
      throw invalidQuery(
        `op.${name} cannot test the field ${field.label}. It is for ${name.endsWith('crement') ? 'the changes of updateWhere' : 'a relation'}.`,
      );
  }
}

function checkValue({ label, column: { type } }: Field, value: unknown): void {
  if (value === undefined)
    throw invalidQuery(`The filter has undefined for ${label}. Leave the field out, or use null to find NULL.`);
  if (value instanceof Operator)
    throw invalidQuery(`The filter for ${label} has op.${value.name} where a value belongs.`);
  if (type === 'json') return;
  if (isPlainObject(value))
    throw invalidQuery(
      `The filter has a plain object for ${label}, which is not JSON. Operators are made by op, as in op.gt(1).`,
    );
  if (Array.isArray(value) && type !== 'array')
    throw invalidQuery(`The filter has an array for ${label}. To find any of several values, use op.in.`);
}

/** False where the field has a value and unknown where it is NULL, like a comparison that fails. */
function never(column: Expression): Expression {
  return expr.binary(column, '<>', column);
}

function equality(source: Source, field: Field, value: unknown): Expression {
  const operand = source.column(field);
  if (value === null) return expr.isNull(operand);
  if (value instanceof Fragment) return expr.equal(operand, fragmentOf(source, value));
  checkValue(field, value);
  const parameter = field.encode(value);
  if (field.type.isDocument) return sameJson(operand, expr.value(parameter));
  return field.canHold(parameter) ? expr.equal(operand, expr.value(parameter)) : never(operand);
}

function inequality(source: Source, field: Field, name: keyof typeof INEQUALITIES, value: unknown): Expression {
  const column = source.column(field);
  if (value instanceof Fragment) return expr.binary(column, INEQUALITIES[name], fragmentOf(source, value));
  checkValue(field, value);
  if (value === null)
    throw invalidQuery(
      `Nothing is greater or less than null. To find where ${field.label} has a value, use op.ne(null).`,
    );
  if (!field.type.isOrdered) throw invalidQuery(`${field.label} is JSON, which has no order.`);
  const parameter = field.encode(value);
  const side = field.overflow(parameter);
  if (side !== 0) return side > 0 === name.startsWith('lt') ? expr.not(never(column)) : never(column);
  if (!field.canHold(parameter)) throw invalidQuery(`${field.label} can only be compared with one of its own values.`);
  return expr.binary(column, INEQUALITIES[name], expr.value(parameter));
}

function membership(source: Source, field: Field, values: readonly unknown[]): Expression {
  if (field.type.isDocument) return expr.or(values.map((value) => equality(source, field, value)));
  const present = values.filter((value) => value !== null);
  for (const value of present) checkValue(field, value);
  const listed = inList(
    source,
    field,
    present.map((value) => field.encode(value)),
  );
  return present.length === values.length ? listed : expr.or([listed, expr.isNull(source.column(field))]);
}

function likeness(source: Source, field: Field, name: OperatorName, text: unknown): Expression {
  if (typeof text !== 'string') throw invalidQuery(`op.${name} on ${field.label} takes a string, not ${kindOf(text)}.`);
  const { type } = field.column;
  if (type === 'array' || type === 'binary' || type === 'boolean')
    throw invalidQuery(`op.${name} looks at text, and ${field.label} is of type ${type}.`);
  if (name === 'like' && text.replaceAll(/\\./gs, '').endsWith('\\'))
    throw invalidQuery(`The pattern for ${field.label} ends in a lone backslash. Write two.`);
  const literal = text.replaceAll(/[\\%_]/g, '\\$&');
  const pattern = name === 'like' ? text : name === 'contains' ? `%${literal}%` : `${literal}%`;
  return { kind: 'like', operand: source.column(field), pattern: expr.value(pattern), ofText: /char|text/.test(type) };
}
