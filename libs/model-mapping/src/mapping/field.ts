import {
  type Codec,
  type ColumnLimits,
  type DataType,
  dataTypeOf,
  enforcesTypes,
  type IntegerForm,
  type Violation,
  withSubject,
} from '@tenon/db-adapter';
import { type Column, type Dialect, type Parameter, type TextEquality, textEquality } from '@tenon/dialect';
import { invalidModel } from '@tenon/errors';
import type { Definition } from '../definition/definition';
import type { ColumnOptions } from '../definition/model-options';
import type { DescribedColumn } from './describe-model';

type Properties = Record<string, unknown>;

interface FieldContext {
  readonly definition: Definition;
  readonly dialect: Dialect;
  /** The columns came from the database, and not from the model's declarations. */
  readonly introspected: boolean;
  /** The ORM's one type for all 64-bit columns. */
  readonly bigint: IntegerForm | undefined;
}

/** One column, as a property of a record. `Codec` explains what *raw* and *stored* values are. */
export class Field {
  readonly name: string;
  readonly column: Column;
  readonly options: ColumnOptions;
  readonly type: DataType;
  /** The type's codec for this column. */
  readonly codec: Codec;
  /** The column's `default` was read from the database, so it can be relied on. */
  readonly defaultKnown: boolean;
  /** The property that holds the value. */
  readonly property: string;
  /** The class has a method of the same name, which reading the property would return if the value is not set. */
  readonly shadowsMethod: boolean;
  readonly insertable: boolean;
  readonly updatable: boolean;
  readonly label: string;
  /** Which texts are equal under the column's collation, as far as that is known. */
  readonly equality: TextEquality;
  readonly #limits: ColumnLimits;

  /** @param index Its place among the mapping's fields, and so in a row. */
  constructor(
    readonly index: number,
    { property: name, column, options }: DescribedColumn,
    { definition, dialect, introspected, bigint }: FieldContext,
  ) {
    this.name = name;
    this.column = column;
    this.options = options;
    this.type = dataTypeOf(column);
    const integers = options.as ?? (dataTypeOf(column.element ?? column).bits === 64 ? bigint : undefined);
    this.codec = this.type.codec(column, dialect, integers);
    this.defaultKnown = introspected;
    // A type that the model declares may be only a guess.
    this.#limits = { column, enforcesWidth: introspected && enforcesTypes(dialect) };
    this.equality = textEquality(column, dialect.engine, introspected);
    this.property = options.field ?? name;
    this.label = `${definition.name}.${name}`;
    const inherited = definition.inherited(this.property);
    if (inherited?.get && !inherited.set) {
      throw invalidModel(
        `${this.label} has a getter and no setter. Name the property that holds its value with the column option \`field\`.`,
      );
    }
    this.shadowsMethod = inherited?.value !== undefined;
    this.insertable = !column.generated && !options.skipOnInsert;
    this.updatable = !column.generated && !options.skipOnUpdate;
  }

  /** Whether the column is sure to be NULL if an INSERT leaves it out. */
  get defaultsToNull(): boolean {
    const { nullable, default: fallback, autoIncrement, domain } = this.column;
    return this.defaultKnown && this.insertable && nullable && fallback === null && !autoIncrement && !domain;
  }

  read(record: object): unknown {
    return this.shadowsMethod && !Object.hasOwn(record, this.property)
      ? undefined
      : (record as Properties)[this.property];
  }

  write(record: object, value: unknown): void {
    (record as Properties)[this.property] = value;
  }

  /** Whether a value has changed. `undefined` has not. An invalid value has, so that validation sees it. */
  differs(value: unknown, stored: unknown): boolean {
    if (value === undefined || (value === stored && (value === null || !this.codec.mutable))) return false;
    if (stored === undefined || stored === null) return true;
    try {
      return !this.codec.matches(value, stored);
    } catch {
      return true;
    }
  }

  toStored(raw: unknown): unknown {
    return raw === null || this.codec.mutable ? raw : this.codec.decode(raw);
  }

  fromStored(stored: unknown): unknown {
    return stored === null || stored === undefined || !this.codec.mutable ? stored : this.codec.decode(stored);
  }

  /** The parameter that finds the row holding `stored`. For a timestamp, the server's text with its microseconds. */
  parameterOf(stored: unknown): Parameter {
    if (stored === null || this.type.isInstant) return stored as Parameter;
    return this.codec.encode(this.fromStored(stored));
  }

  /** Encodes a value from a filter or a key. Throws INVALID_QUERY. */
  encode(value: unknown): Parameter {
    try {
      return this.codec.encode(value);
    } catch (error) {
      throw withSubject(error, this.label, 'INVALID_QUERY');
    }
  }

  /** Checks a value that is about to be written. `parameter` is what the codec made of `value`. */
  validate(parameter: Parameter, value: unknown): Violation | undefined {
    if (parameter === '' && this.options.allowEmpty === false) return ['notEmpty', 'cannot be empty'];
    return this.type.validate(parameter, this.#limits, value);
  }

  /** False for a value that no row can have. Some engines fail a search for one, rather than find nothing. */
  canHold(parameter: Parameter): boolean {
    return this.type.canHold(parameter, this.#limits);
  }

  /** 1 for a value above all that the column can hold, -1 for one below, else 0. */
  overflow(parameter: Parameter): -1 | 0 | 1 {
    return this.type.overflow(parameter, this.#limits);
  }
}
