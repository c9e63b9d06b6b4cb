import type { Parameter } from '@tenon/dialect';
import { hasCode, quoted, TenonError, type ValidationIssue } from '@tenon/errors';
import type { Field, Mapping } from '@tenon/model-mapping';

/** The parameters to write, by field index; `undefined` for a column that is left out. */
export type RowParams = (Parameter | undefined)[];

const MOST_ISSUES_SHOWN = 20;

export function validationFailed(issues: readonly ValidationIssue[]): TenonError {
  const shown = [
    ...new Set(
      issues.map(({ model, field, message }) =>
        field === null ? `${model}: ${message}` : `${model}.${field}: ${message}`,
      ),
    ),
  ];
  const more = shown.length > MOST_ISSUES_SHOWN ? `; and ${shown.length - MOST_ISSUES_SHOWN} more` : '';
  return new TenonError(
    'VALIDATION_FAILED',
    `Nothing was written. ${shown.slice(0, MOST_ISSUES_SHOWN).join('; ')}${more}.`,
    { issues },
  );
}

/** Turns values into parameters for one model's columns, and collects an issue for each value that is invalid. */
export class RowChecks {
  constructor(
    private readonly mapping: Mapping,
    private readonly tenant: string | undefined,
    readonly issues: ValidationIssue[] = [],
  ) {}

  /** For an INSERT, where `undefined` leaves the column to the server. */
  newValue(field: Field, value: unknown): Parameter | undefined {
    const { column } = field;
    if (!field.insertable && field !== this.mapping.tenant) return undefined;
    if (value !== undefined && !(value === null && column.autoIncrement)) return this.value(field, value);
    const isRequired = !column.nullable && column.default === null && !column.autoIncrement && !column.domain;
    // A search vector is nearly always filled in by a trigger.
    return isRequired && field.insertable && column.nativeType !== 'tsvector'
      ? this.fail(field, 'notNull', 'needs a value')
      : undefined;
  }

  /** @param stored What the column holds now, if that is known. */
  value(field: Field, value: unknown, stored?: unknown): Parameter | undefined {
    if (field === this.mapping.tenant && this.mapping.confined) this.#checkTenant(field, value);
    if (value === null) return field.column.nullable ? null : this.fail(field, 'notNull', 'cannot be null');
    let parameter: Parameter;
    try {
      parameter = field.codec.store(value, stored);
    } catch (error) {
      if (!hasCode(error, 'INVALID_VALUE')) throw error;
      return this.fail(field, 'type', error.message);
    }
    const violation = field.validate(parameter, value);
    return violation ? this.fail(field, ...violation) : parameter;
  }

  fail(field: Field, rule: string, message: string): undefined {
    this.issues.push({ model: this.mapping.name, field: field.name, rule, message });
    return undefined;
  }

  throwIfAny(): void {
    if (this.issues.length > 0) throw validationFailed(this.issues);
  }

  #checkTenant(field: Field, value: unknown): void {
    if (['string', 'number', 'bigint'].includes(typeof value) && String(value) === this.tenant) return;
    throw new TenonError(
      'CROSS_TENANT',
      `${field.label} says which tenant a row belongs to, and cannot be set to another than ${quoted(this.tenant!)}.`,
    );
  }
}
