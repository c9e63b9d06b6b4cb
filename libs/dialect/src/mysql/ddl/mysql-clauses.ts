import { quoted, unsupported } from '@tenon/errors';
import { Ddl, words } from '../../base/ddl';
import { meansNow } from '../../schema/current-time';
import { matchesNativeType, decimalModifiers, holdsText, modifiers } from '../../schema/native-type';
import type { Check, Index, IndexPart, Reference, ValueType } from '../../schema/schema-model';
import type { ColumnSpec } from '../../schema/specs';
import type { MysqlFlavor } from '../syntax/mysql-flavor';
import { mysqlValueType } from '../syntax/mysql-types';

/** The default length of text in a key. Three columns of this length still fit in one InnoDB key. */
export const KEY_CHARACTERS = 255;

const isLarge = (type: string): boolean => /^(?:\w*text|\w*blob|json)$/i.test(type);

/** The pieces that MySQL's CREATE and ALTER statements share. */
export abstract class MysqlClauses extends Ddl {
  constructor(protected override readonly dialect: MysqlFlavor) {
    super(dialect);
  }

  valueType(nativeType: string): ValueType {
    return mysqlValueType(nativeType);
  }

  override string(text: string): string {
    if (this.dialect.lexicon.backslashEscapes === 'never') return super.string(text);
    return super.string(text.replaceAll('\\', '\\\\').replaceAll('\0', '\\0'));
  }

  /** @param checks The table's checks. MariaDB drops a column's own check unless each new declaration repeats it. */
  protected column(column: ColumnSpec, checks: readonly Check[]): string {
    const { generated, collation, onUpdate, comment } = column;
    const type = this.#type(column);
    const collatable = holdsText(column) || /^(?:enum|set)\(/i.test(type);
    const value = !generated && this.#default(column, type);
    const check = checks.find((candidate) => this.isInline(candidate) && candidate.column === column.name);
    return words(
      this.quote(column.name),
      type,
      collatable && collation && `COLLATE ${this.quote(collation)}`,
      generated && `GENERATED ALWAYS AS (${generated.expression}) ${generated.stored ? 'STORED' : 'VIRTUAL'}`,
      // An old-style TIMESTAMP is NOT NULL unless it says NULL.
      !(generated && this.dialect.isMariadb) && (column.nullable ? 'NULL' : 'NOT NULL'),
      value && `DEFAULT ${value}`,
      onUpdate && `ON UPDATE ${meansNow(onUpdate) ? nowFor(type) : onUpdate}`,
      column.autoIncrement && 'AUTO_INCREMENT',
      column.invisible && 'INVISIBLE',
      comment && `COMMENT ${this.string(comment)}`,
      check && `CHECK (${check.expression})`,
    );
  }

  protected isInline({ name, column }: Check): boolean {
    return this.dialect.isMariadb && column === name;
  }

  protected index(index: Index, columns: readonly ColumnSpec[]): string {
    this.refuse(index, 'where', 'exclusion', 'nullsNotDistinct', 'deferrable');
    const { name, unique, using } = index;
    const kind = using === 'fulltext' || using === 'spatial' ? using.toUpperCase() : undefined;
    const parts = (index.parts ?? index.columns.map((column): IndexPart => ({ column }))).map((part) => {
      if (part.expression && this.dialect.isMariadb) {
        throw unsupported(
          `MariaDB cannot index an expression, as ${quoted(name)} does. Index a generated column instead.`,
        );
      }
      // Only the start of a TEXT or a BLOB can be a key.
      const column = columns.find((candidate) => candidate.name === part.column);
      return !unique && !kind && column && isLarge(this.#type(column)) ? { length: KEY_CHARACTERS, ...part } : part;
    });
    const method = !kind && using && `USING ${using.toUpperCase()}`;
    return words(kind ?? (unique && 'UNIQUE'), 'INDEX', this.quote(name), this.keys({ ...index, parts }), method);
  }

  protected override part({ column, expression, length, descending }: IndexPart): string {
    return words(super.part({ column, expression }) + modifiers(length), descending && 'DESC');
  }

  // DEFERRABLE and MATCH FULL are left out. Without DEFERRABLE the key is merely checked sooner, and with MATCH, InnoDB
  // would ignore ON DELETE and ON UPDATE.
  protected override reference(reference: Reference, namespace: string | undefined): string {
    return super.reference({ ...reference, deferrable: undefined, matchFull: false }, namespace);
  }

  #default(column: ColumnSpec, type: string): string | undefined {
    const given = column.default;
    if (typeof given === 'object' && given) {
      if (column.type === 'timestamp' && /^(?:CURRENT_TIMESTAMP|now\(\))$/i.test(given.expression)) return nowFor(type);
      const literal = /^(?:[bx]'[\da-f]*'|0x[\da-f]+|CURRENT_TIMESTAMP\(\d\))$/i.test(given.expression);
      return literal && !isLarge(type) ? given.expression : `(${given.expression})`;
    }
    const value = this.defaultValue(column);
    // MySQL 8 takes a default for these types only as an expression.
    return value && isLarge(type) && !this.dialect.isMariadb ? `(${value})` : value;
  }

  #type(wanted: ValueType): string {
    const { type, nativeType } = wanted;
    if (nativeType) {
      const spelt = mysqlValueType(nativeType);
      const sameSign = (wanted.unsigned ?? !!spelt.unsigned) === !!spelt.unsigned;
      if (type === 'other' || (matchesNativeType(wanted, spelt) && sameSign)) return nativeType;
    }
    const signed = /int|decimal|float|double/.test(type);
    return words(this.#portable(wanted), signed && wanted.unsigned && 'UNSIGNED');
  }

  #portable(wanted: ValueType): string {
    const { type, size, scale, values = [] } = wanted;
    switch (type) {
      case 'boolean':
        return 'TINYINT(1)';
      case 'decimal':
        return `DECIMAL${decimalModifiers(wanted) || '(65,30)'}`;
      case 'char':
        return `CHAR${modifiers(size)}`;
      case 'varchar':
        return size === null ? 'LONGTEXT' : `VARCHAR(${size ?? KEY_CHARACTERS})`;
      case 'text':
        return 'LONGTEXT';
      case 'uuid':
        return this.dialect.hasUuidType ? 'UUID' : 'CHAR(36)';
      case 'enum':
        return `ENUM(${values.map((value) => this.string(value)).join(', ')})`;
      case 'time':
        return `TIME${modifiers(scale)}`;
      case 'timestamp':
        // DATETIME, because TIMESTAMP ends in 2038. It has fractional seconds so that a Date keeps its milliseconds.
        return `DATETIME(${scale ?? 6})`;
      case 'binary':
        return size == null ? 'LONGBLOB' : `VARBINARY(${size})`;
      case 'array':
        return 'JSON';
      default:
        return type.toUpperCase();
    }
  }
}

/** MySQL requires CURRENT_TIMESTAMP to have the same precision as the column. */
const nowFor = (type: string): string => `CURRENT_TIMESTAMP${/\([1-6]\)/.exec(type)?.[0] ?? ''}`;
