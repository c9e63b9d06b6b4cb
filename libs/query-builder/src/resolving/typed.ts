import { type Codec, dataTypeOf } from '@tenon/db-adapter';
import { expr, type Expression, type ValueType } from '@tenon/dialect';
import type { Source } from '@tenon/model-core';
import type { Field } from '@tenon/model-mapping';

/** What is known of an expression's type. It is empty for NULL, a `sql` fragment or a registered function. */
export interface Typing {
  readonly type?: ValueType | undefined;
  /** The codec of the field that the values come from. */
  readonly codec?: Codec | undefined;
  /** An expression of this type, from which the server can infer a type that we cannot name, such as an enum. */
  readonly sample?: Expression | undefined;
}

export interface Typed extends Typing {
  readonly node: Expression;
  /** Present when the expression is just a model's field. */
  readonly origin?: { readonly source: Source; readonly field: Field } | undefined;
}

export const BOOLEAN: ValueType = { type: 'boolean' };
export const INTEGER: ValueType = { type: 'bigint' };
export const DOUBLE: ValueType = { type: 'double' };
export const TEXT: ValueType = { type: 'text' };
export const decimal = (scale: number | null | undefined): ValueType => ({ type: 'decimal', scale });

export const isInteger = ({ type }: Typing): boolean => type !== undefined && dataTypeOf(type).isInteger;
export const isDecimal = ({ type }: Typing): boolean => type !== undefined && dataTypeOf(type).isDecimal;
export const isInexact = ({ type }: Typing): boolean => type !== undefined && dataTypeOf(type).isApproximate;
export const isNumber = ({ type }: Typing): boolean => type !== undefined && dataTypeOf(type).isNumeric;
export const isText = ({ type }: Typing): boolean => type !== undefined && dataTypeOf(type).isText;

/** Whether all of these are JSON, ignoring literal NULLs. */
export function areJson(all: readonly Typed[]): boolean {
  const values = all.filter(({ node }) => node !== NULL);
  return values.length > 0 && values.every(({ type }) => type && dataTypeOf(type).isDocument);
}

export const NULL = expr.raw('NULL');

export const condition = (node: Expression): Typed => ({ node, type: BOOLEAN });

export const typingOf = ({ type, codec }: Typing): Typing => ({ type, codec });

export const fieldTyping = ({ column, codec }: Field): Typing => ({ type: column, codec });

export function fieldOf(source: Source, field: Field): Typed {
  return { node: source.column(field), ...fieldTyping(field), origin: { source, field } };
}

/** Digits after the point, where that is known. */
export const scaleOf = (typing: Typing): number | undefined =>
  isInteger(typing) ? 0 : (typing.type?.scale ?? undefined);

/** The type that can hold any of these, such as the result of a CASE. */
export function commonTyping(all: readonly Typing[]): Typing {
  const known = all.filter(({ type }) => type !== undefined);
  const [first = {}] = known;
  if (known.length <= 1 || known.every(isInteger)) return typingOf(first);
  if (!known.every(isNumber)) return typingOf(known.find(({ type }) => dataTypeOf(type!).isInstant) ?? first);
  if (known.some(isInexact)) return { type: DOUBLE };
  const scales = known.map(scaleOf);
  return { type: decimal(scales.includes(undefined) ? undefined : scales.reduce((a, b) => Math.max(a!, b!))) };
}

/** PostgreSQL has text functions for text alone, and not for an enum, a uuid or a number. */
export function asText(typed: Typed): Typed {
  return typed.type === undefined || isText(typed) ? typed : { node: expr.cast(inUtc(typed), TEXT), type: TEXT };
}

/** The parts of a timestamp would otherwise be those in the server's zone. */
export function inUtc({ node, type }: Typed): Expression {
  return type?.withTimeZone && dataTypeOf(type).isInstant ? expr.function('inUtc', node) : node;
}
