import { blame, type Codec } from '@tenon/db-adapter';
import { type Column, type Engine, type Parameter, type TextEquality, textEquality } from '@tenon/dialect';
import { invalidModel } from '@tenon/errors';
import type { Definition } from '../definition/definition';
import type { ColumnOptions } from '../definition/model-options';

type Properties = Record<string, unknown>;

/**
 * One column, as a property of a record. What a record remembers of the database's value is called *kept* here: the
 * value itself, or for a type that can be edited in place, the driver's form of it.
 */
export class Field {
  /** The property that holds the value. */
  readonly property: string;
  /** A method has the same name, so a record without the value would give that instead. */
  readonly shadowsMethod: boolean;
  readonly insertable: boolean;
  readonly updatable: boolean;
  readonly label: string;
  /** Which texts the column takes for equal, as far as that is known. */
  readonly equality: TextEquality;

  /** @param defaultKnown The column's `default` is the database's own word. */
  constructor(
    definition: Definition,
    readonly index: number,
    readonly name: string,
    readonly column: Column,
    readonly options: ColumnOptions,
    readonly codec: Codec,
    readonly defaultKnown: boolean,
    engine: Engine,
  ) {
    this.equality = textEquality(column, engine, defaultKnown);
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

  /** Left out of an INSERT, it is sure to be NULL. */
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

  /** `undefined` means "leave it". A value that does not fit the column differs, and validation then says why. */
  differs(value: unknown, kept: unknown): boolean {
    if (value === undefined || (value === kept && (value === null || !this.codec.mutable))) return false;
    if (kept === undefined || kept === null) return true;
    try {
      return !this.codec.matches(value, kept);
    } catch {
      return true;
    }
  }

  /** @param wire What a driver gave, or was given. */
  keep(wire: unknown): unknown {
    return wire === null || this.codec.mutable ? wire : this.codec.decode(wire);
  }

  valueOf(kept: unknown): unknown {
    return kept === null || kept === undefined || !this.codec.mutable ? kept : this.codec.decode(kept);
  }

  /** What finds the row that holds `kept`. A timestamp keeps the server's text, and so its microseconds. */
  parameterOf(kept: unknown): Parameter {
    if (kept === null || this.column.type === 'timestamp') return kept as Parameter;
    return this.codec.encode(this.valueOf(kept));
  }

  /** A value from a filter or a key. */
  encode(value: unknown): Parameter {
    try {
      return this.codec.encode(value);
    } catch (error) {
      throw blame(error, this.label, 'INVALID_QUERY');
    }
  }
}
