import { constantDefault, NUMERAL } from '../../schema/constant-default';
import { present } from '../../schema/descriptions';
import type { Column, ColumnDefault, ValueType } from '../../schema/schema-model';
import { mysqlString, mysqlValueType } from '../syntax/mysql-types';
import { mysqlExpression, type Origin } from './mysql-expressions';
import type { ColumnRow } from './mysql-queries';

const STRING_LITERAL = /^'(?:[^'\\]|''|\\[^])*'$/;

/** @param checkedAsJson MariaDB's JSON is LONGTEXT with a check. */
export function mysqlColumn(row: ColumnRow, origin: Origin, checkedAsJson: boolean): Column {
  const nativeType = checkedAsJson ? 'json' : row.nativeType;
  const valueType = mysqlValueType(nativeType);
  const generated = row.generation
    ? { expression: mysqlExpression(row.generation, origin), stored: /STORED|PERSISTENT/i.test(row.extra) }
    : null;
  const onUpdate = /on update (\w+(?:\(\d*\))?)/i.exec(row.extra)?.[1];
  return {
    name: row.name,
    ...valueType,
    nativeType,
    size: valueType.size ?? null,
    scale: valueType.scale ?? null,
    nullable: row.nullable === 'YES',
    default: generated ? null : defaultOf(row, valueType, origin),
    primary: false,
    autoIncrement: /auto_increment/i.test(row.extra),
    ...present({
      generated,
      onUpdate: onUpdate && standardNow(onUpdate),
      collation: valueType.type !== 'json' && row.collation,
      comment: row.comment,
      invisible: /INVISIBLE/i.test(row.extra),
    }),
    engine: 'mysql',
  };
}

const standardNow = (sql: string): string =>
  sql.replace(/^current_timestamp(?:\(\)|(\(\d\)))?$/i, 'CURRENT_TIMESTAMP$1');

function bytesOf(sql: string, { type }: ValueType): ColumnDefault {
  const hex = type === 'binary' ? /^0x([\da-f]*)$/i.exec(sql)?.[1] : undefined;
  return hex === undefined ? null : { expression: `X'${hex.toUpperCase()}'` };
}

function defaultOf({ default: text, extra }: ColumnRow, type: ValueType, origin: Origin): ColumnDefault {
  if (text === null) return null;
  // MariaDB prints every default as SQL. MySQL prints a constant unquoted, and marks an expression DEFAULT_GENERATED.
  if (!origin.isMariadb && !extra.includes('DEFAULT_GENERATED')) {
    return /^bit\b/.test(type.nativeType!)
      ? { expression: text }
      : (bytesOf(text, type) ?? constantDefault(text, type));
  }
  const sql = mysqlExpression(text, origin);
  if (sql === 'NULL') return null;
  const bytes = bytesOf(sql, type);
  if (bytes) return bytes;
  if (NUMERAL.test(sql)) return constantDefault(sql, type);
  const literal = sql.replace(/^_utf8\w*(?=')/, '');
  return STRING_LITERAL.test(literal) ? constantDefault(mysqlString(literal), type) : { expression: standardNow(sql) };
}
