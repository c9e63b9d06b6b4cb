import type { Parameter } from '@tenon/dialect';
import { hasCode, quoted, TenonError, type ValidationIssue } from '@tenon/errors';
import { type Field, type Mapping, overflow } from '@tenon/model-mapping';

/** What is to be written, by the index of the field; `undefined` for a column that is left out. */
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

function faultOfElements({ column }: Field, value: unknown): [rule: string, message: string] | undefined {
  const values = column.element?.values;
  if (!values || !Array.isArray(value)) return undefined;
  const fits = value.flat(Infinity).every((element) => element === null || values.includes(String(element)));
  return fits ? undefined : ['enum', `may hold only ${values.map(quoted).join(', ')}`];
}

/** Turns values into parameters for one model's columns, and notes each that the column would not take. */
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
    // A search vector is all but always filled in by a trigger.
    return isRequired && field.insertable && column.nativeType !== 'tsvector'
      ? this.fail(field, 'notNull', 'needs a value')
      : undefined;
  }

  /** @param kept What the column holds now, if that is known. */
  value(field: Field, value: unknown, kept?: unknown): Parameter | undefined {
    if (field === this.mapping.tenant && this.mapping.confined) this.#checkTenant(field, value);
    if (value === null) return field.column.nullable ? null : this.fail(field, 'notNull', 'cannot be null');
    let parameter: Parameter;
    try {
      parameter = field.codec.store(value, kept);
    } catch (error) {
      if (!hasCode(error, 'INVALID_VALUE')) throw error;
      return this.fail(field, 'type', error.message);
    }
    const fault = this.#faultOf(field, parameter) ?? faultOfElements(field, value);
    return fault ? this.fail(field, ...fault) : parameter;
  }

  fail(field: Field, rule: string, message: string): undefined {
    this.issues.push({ model: this.mapping.name, field: field.name, rule, message });
    return undefined;
  }

  throwIfAny(): void {
    if (this.issues.length > 0) throw validationFailed(this.issues);
  }

  #faultOf(field: Field, parameter: Parameter): [rule: string, message: string] | undefined {
    const { type, size, scale, values } = field.column;
    if (parameter === '' && field.options.allowEmpty === false) return ['notEmpty', 'cannot be empty'];
    switch (type) {
      case 'char':
      case 'varchar': {
        const text = parameter as string;
        // Engines count characters, and a string's length counts some characters twice.
        return size && text.length > size && (text.length > 2 * size || [...text].length > size)
          ? ['length', `takes at most ${size} characters`]
          : undefined;
      }
      case 'binary':
        return size && (parameter as Buffer).length > size ? ['length', `takes at most ${size} bytes`] : undefined;
      case 'enum':
        return values && !values.includes(parameter as string)
          ? ['enum', `must be one of ${values.map(quoted).join(', ')}`]
          : undefined;
      case 'decimal': {
        const digits = size && scale !== null && scale >= 0 && scale <= size ? size - scale : Infinity;
        const whole =
          typeof parameter === 'string'
            ? /^-?0*(\d*)/.exec(parameter)![1]!.length
            : Math.floor(Math.log10(Math.abs(Number(parameter)))) + 1;
        return whole > digits ? ['range', `takes at most ${digits} digits before the point`] : undefined;
      }
      default:
        return overflow(this.mapping, field, parameter) === 0
          ? undefined
          : ['range', `is out of the range of ${field.column.nativeType}`];
    }
  }

  #checkTenant(field: Field, value: unknown): void {
    if (['string', 'number', 'bigint'].includes(typeof value) && String(value) === this.tenant) return;
    throw new TenonError(
      'CROSS_TENANT',
      `${field.label} says which tenant a row belongs to, and cannot be set to another than ${quoted(this.tenant!)}.`,
    );
  }
}
