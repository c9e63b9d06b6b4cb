import type { Expression } from '@tenon/dialect';
import { invalidQuery, TenonError } from '@tenon/errors';
import type { Field, Mapping } from '@tenon/model-mapping';
import type { TermOf } from '../tree/tree';
import { cast, exact } from './arithmetic';
import type { Names } from './names';
import type { Resolution } from './resolution';
import { fieldTyping, INTEGER, isDecimal, isInexact, isInteger, type Typed } from './typed';
import { type Constant, valueOf } from './values';

export function fieldsOf(names: Names, terms: readonly TermOf<'name'>[]): Field[] {
  const fields = new Set<Field>();
  for (const term of terms) {
    names.resolution.within(term, () => {
      const { field } = names.lookUp(term).origin!;
      if (fields.has(field)) throw invalidQuery(`${field.label} is given twice.`);
      fields.add(field);
    });
  }
  return [...fields];
}

export function constantFor(resolution: Resolution, field: Field, term: Constant): unknown {
  return resolution.within(term, () => valueOf(resolution, term, fieldTyping(field)));
}

/**
 * Checks that a field may be set to an expression. The tenant's field may not, since its value could not be checked.
 */
export function checkComputable({ confined, tenant }: Mapping, field: Field, writable: boolean): void {
  if (confined && field === tenant)
    throw new TenonError('CROSS_TENANT', `${field.label} says which tenant a row belongs to. Leave it to Tenon.`);
  if (!writable) throw invalidQuery(`${field.label} cannot be written by this statement.`);
}

/** Rounds a value to its column's scale. An engine that does not enforce types would store the extra digits. */
export function fitToColumn({ dialect }: Resolution, field: Field, typed: Typed): Expression {
  const column = fieldTyping(field);
  if (isInteger(column) && (isDecimal(typed) || isInexact(typed))) return cast(typed, INTEGER).node;
  return exact(dialect, { node: typed.node, ...column }).node;
}
