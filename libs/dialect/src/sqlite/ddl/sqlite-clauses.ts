import { quoted, unsupported } from '@tenon/errors';
import { Ddl, words } from '../../base/ddl';
import { matchesNativeType, decimalModifiers, modifiers } from '../../schema/native-type';
import type { ColumnType, Index, Reference, ValueType } from '../../schema/schema-model';
import type { ColumnSpec } from '../../schema/specs';
import { sqliteValueType } from '../syntax/sqlite-types';

// If a type's name contains TEXT, SQLite does not convert text that looks like a number into a number.
const PORTABLE: Partial<Record<ColumnType, string>> = {
  float: 'REAL',
  uuid: 'UUID TEXT',
  enum: 'ENUM TEXT',
  json: 'JSON TEXT',
  array: 'JSON TEXT',
  binary: 'BLOB',
};

/** A STRICT table takes these names and TEXT, and no others. */
const STRICT: Partial<Record<ColumnType, string>> = {
  boolean: 'INT',
  smallint: 'INT',
  integer: 'INT',
  bigint: 'INT',
  decimal: 'REAL',
  float: 'REAL',
  double: 'REAL',
  binary: 'BLOB',
};

const WELL_FORMED = /^[\w ]*(?:\(\s*\d+\s*(?:,\s*\d+\s*)?\))?$/;

/** What a column's declaration depends on besides the column. */
export interface ColumnSetting {
  readonly strict: boolean;
  readonly primaryKey: readonly string[];
}

/** The pieces that SQLite's CREATE statements and rebuilds share. */
export abstract class SqliteClauses extends Ddl {
  valueType(nativeType: string): ValueType {
    return sqliteValueType(nativeType);
  }

  /** The name and the type. */
  protected head(column: ColumnSpec, { strict, primaryKey }: ColumnSetting): string {
    const soleKey = primaryKey.length === 1 && primaryKey[0] === column.name;
    if (column.autoIncrement && !soleKey) {
      throw unsupported(`On SQLite, column ${quoted(column.name)} can be autoIncrement only as the whole primary key.`);
    }
    // A primary key whose type is exactly INTEGER is the row id, so SQLite generates its values.
    const type = column.autoIncrement ? 'INTEGER' : this.#type(column, strict);
    const numbersItself = soleKey && !column.autoIncrement && type === 'INTEGER' && column.nativeType === undefined;
    const kept = column.autoIncrement && column.nativeType?.toUpperCase() === 'INTEGER' ? column.nativeType : type;
    return words(this.quote(column.name), numbersItself ? 'INT' : kept);
  }

  /** The part of a column's declaration after its type, except for NOT NULL and the keys. */
  protected traits(column: ColumnSpec): string {
    this.refuse(column, 'onUpdate');
    const { name, type, values, generated, collation, default: given } = column;
    const value = type === 'other' && typeof given === 'number' ? String(given) : this.defaultValue(column);
    return words(
      generated
        ? `GENERATED ALWAYS AS (${generated.expression}) ${generated.stored ? 'STORED' : 'VIRTUAL'}`
        : value && `DEFAULT ${value}`,
      collation && `COLLATE ${this.quote(collation)}`,
      type === 'enum' &&
        values &&
        `CHECK (${this.quote(name)} IN (${values.map((member) => this.string(member)).join(', ')}))`,
    );
  }

  protected column(column: ColumnSpec, setting: ColumnSetting): string {
    return words(this.head(column, setting), !column.nullable && 'NOT NULL', this.traits(column));
  }

  protected primaryKey(names: readonly string[], columns: readonly ColumnSpec[]): string {
    const neverReuses = columns.some(
      (column) => names.includes(column.name) && column.autoIncrement && !column.reusesIds,
    );
    return `PRIMARY KEY ${neverReuses ? `(${this.quote(names[0]!)} AUTOINCREMENT)` : this.names(names)}`;
  }

  protected isConstraint({ constraint, unique, where, parts = [] }: Index): boolean {
    return constraint === true && unique && !where && parts.every((part) => part.column);
  }

  protected unique(index: Index): string {
    this.refuse(index, 'nullsNotDistinct', 'deferrable');
    return `CONSTRAINT ${this.quote(index.name)} UNIQUE ${this.keys(index)}`;
  }

  protected createIndex(index: Index, table: string, namespace: string | undefined): string {
    this.refuse(index, 'using', 'exclusion', 'nullsNotDistinct', 'deferrable');
    const head = words('CREATE', index.unique && 'UNIQUE', 'INDEX', this.qualified(index.name, namespace));
    return words(head, 'ON', this.quote(table), this.keys(index), index.where && `WHERE ${index.where}`);
  }

  protected override reference(reference: Reference): string {
    this.refuse(reference, 'referencedSchema');
    return super.reference(reference, undefined);
  }

  #type(wanted: ColumnSpec, strict: boolean): string {
    const { type, nativeType, size, scale, engine } = wanted;
    if (nativeType !== undefined && (type === 'other' || matchesNativeType(wanted, sqliteValueType(nativeType)))) {
      if (WELL_FORMED.test(nativeType)) return nativeType;
      if (engine) return this.quote(nativeType);
    }
    if (strict) return STRICT[type] ?? 'TEXT';
    if (type === 'decimal') return `DECIMAL${decimalModifiers(wanted)}`;
    if (type === 'char' || type === 'varchar') return type.toUpperCase() + modifiers(size);
    if (type === 'time' || type === 'timestamp') return type.toUpperCase() + modifiers(scale);
    if (type === 'binary' && size != null) return `BLOB(${size})`;
    return type === 'other' ? 'TEXT' : (PORTABLE[type] ?? type.toUpperCase());
  }
}
