import { invalidQuery, quoted } from '@tenon/errors';
import { Ddl, type DdlContext, words } from '../../base/ddl';
import { LONGEST_NAME_BYTES } from '../../schema/generated-names';
import { holdsText } from '../../schema/native-type';
import type { Index, IndexPart, ValueType } from '../../schema/schema-model';
import type { ColumnSpec } from '../../schema/specs';
import { postgresValueType } from '../syntax/postgres-types';
import { DeclaredTypes } from './declared-types';

const SERIALS: Readonly<Record<string, string>> = { smallint: 'smallserial', integer: 'serial', bigint: 'bigserial' };

export const isSerial = (column: ColumnSpec): boolean =>
  column.autoIncrement && !column.identity && column.default === null;

/** The pieces that PostgreSQL's CREATE and ALTER statements share. */
export abstract class PostgresClauses extends Ddl {
  valueType(nativeType: string): ValueType {
    return postgresValueType(nativeType);
  }

  // The E form means the same whatever standard_conforming_strings says.
  override string(text: string): string {
    return text.includes('\\') ? `E${super.string(text.replaceAll('\\', '\\\\'))}` : super.string(text);
  }

  override bytes(hex: string): string {
    return `${this.string(`\\x${hex}`)}::bytea`;
  }

  // The server would cut the name short without an error.
  protected override quote(name: string): string {
    const written = super.quote(name);
    if (Buffer.byteLength(name) <= LONGEST_NAME_BYTES) return written;
    throw invalidQuery(`The name ${quoted(name)} is longer than PostgreSQL's ${LONGEST_NAME_BYTES} bytes. Shorten it.`);
  }

  protected declaredTypes(context: DdlContext): DeclaredTypes {
    const quoting = { name: (name: string) => this.quote(name), string: (text: string) => this.string(text) };
    return new DeclaredTypes(context, this.dialect.qualifier(context.namespace), quoting);
  }

  protected column(column: ColumnSpec, table: string, types: DeclaredTypes): string {
    this.refuse(column, 'onUpdate');
    const { generated } = column;
    const value = this.defaultValue(column);
    return words(
      this.quote(column.name),
      isSerial(column) ? SERIALS[column.type] : types.spell(column, [table, column.name]),
      this.collation(column),
      !column.nullable && 'NOT NULL',
      generated ? `GENERATED ALWAYS AS (${generated.expression}) STORED` : value && `DEFAULT ${value}`,
      column.identity && this.identity(column),
    );
  }

  protected collation(column: ColumnSpec): string | false {
    const collatable = holdsText(column.element ?? column) || column.type === 'other';
    return collatable && !!column.collation && `COLLATE ${this.quote(column.collation)}`;
  }

  protected identity({ identity, sequence }: ColumnSpec): string {
    const options = sequence && `(START WITH ${sequence.start} INCREMENT BY ${sequence.increment})`;
    return words('GENERATED', identity === 'always' ? 'ALWAYS' : 'BY DEFAULT', 'AS IDENTITY', options);
  }

  protected comment(object: string, text: string | undefined): string {
    return `COMMENT ON ${object} IS ${text ? this.string(text) : 'NULL'}`;
  }

  protected sequenceOf(target: string, column: string): string {
    return `pg_get_serial_sequence(${this.string(target)}, ${this.string(column)})`;
  }

  protected block(body: string): string {
    return `DO ${this.string(`BEGIN ${body}; END`)}`;
  }

  protected addIndex(index: Index, target: string): string {
    const { name, unique, using, where, exclusion } = index;
    const include = index.include && `INCLUDE ${this.names(index.include)}`;
    const nulls = index.nullsNotDistinct && 'NULLS NOT DISTINCT';
    const add = `ALTER TABLE ${target} ADD CONSTRAINT ${this.quote(name)}`;
    if (exclusion) return `${add} ${exclusion}`;
    if (unique && (index.constraint || index.deferrable) && !index.parts && !where) {
      return words(add, 'UNIQUE', nulls, this.keys(index), include, this.deferrable(index));
    }
    const head = words(
      'CREATE',
      unique && 'UNIQUE',
      'INDEX',
      this.quote(name),
      'ON',
      target,
      using && `USING ${using}`,
    );
    return words(head, this.keys(index), include, nulls, where && `WHERE ${where}`);
  }

  protected override part({ operatorClass, descending, nulls, ...key }: IndexPart): string {
    return words(super.part(key), operatorClass, descending && 'DESC', nulls && `NULLS ${nulls.toUpperCase()}`);
  }
}
