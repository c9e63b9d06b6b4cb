import { invalidQuery, isPlainObject, kindOf } from '@tenon/errors';
import type { Dialect } from '../base/dialect';
import { meansNow } from '../schema/current-time';
import type { ColumnDefault, ColumnType } from '../schema/schema-model';
import { Fragment } from '../sql/fragment';
import type { ColumnDefinition, SqlText } from './definitions';
import { checkFields, sqlText } from './fields';
import { translated } from './foreign-sql';

export function readDefault(
  column: ColumnDefinition,
  type: ColumnType,
  dialect: Dialect,
  owner: string,
): ColumnDefault {
  const given = column.default;
  if (given == null) return null;
  if (given instanceof Fragment) return { expression: sqlText(given, dialect) };
  if (isPlainObject(given) && 'expression' in given) {
    checkFields(given as { expression: SqlText }, { expression: 'sql' }, `the default of ${owner}`, ['expression']);
    return { expression: translated(sqlText(given.expression as SqlText, dialect), column.engine, dialect) };
  }
  if (typeof given === 'string') return textDefault(given, type, dialect);
  if (typeof given === 'boolean' || (typeof given === 'number' && Number.isFinite(given))) return given;
  if (typeof given === 'bigint') return given.toString();
  if (given instanceof Uint8Array) return { expression: dialect.ddl.bytes(Buffer.from(given).toString('hex')) };
  if (given instanceof Date && !Number.isNaN(given.getTime())) {
    const instant = given
      .toISOString()
      .replace('T', ' ')
      .replace(/(?:\.000)?Z$/, '');
    return type === 'date' ? instant.slice(0, 10) : instant + dialect.utcSuffix;
  }
  if (type === 'array' && Array.isArray(given) && dialect.capabilities.arrays) return arrayText(given);
  if ((type === 'json' || type === 'array') && (Array.isArray(given) || isPlainObject(given)))
    return JSON.stringify(given);
  throw invalidQuery(
    `The default of ${owner} cannot be ${kindOf(given)}. Give a constant of its type, or { expression }.`,
  );
}

function textDefault(text: string, type: ColumnType, dialect: Dialect): ColumnDefault {
  // As a constant this could only be a mistake, and PostgreSQL would freeze 'now()' at the time of the DDL.
  if (type === 'timestamp' && meansNow(text)) return { expression: 'CURRENT_TIMESTAMP' };
  if (type === 'timestamp') return text.replace(/(?<=:\d\d(?:\.\d+)?)\+00$/, dialect.utcSuffix);
  return type === 'array' && text === '{}' && !dialect.capabilities.arrays ? '[]' : text;
}

function arrayText(items: readonly unknown[]): string {
  const written = items.map((item) => {
    if (item == null) return 'NULL';
    if (Array.isArray(item)) return arrayText(item);
    const text = typeof item === 'object' ? JSON.stringify(item) : (item as string | number).toString();
    return `"${text.replace(/["\\]/g, '\\$&')}"`;
  });
  return `{${written.join(',')}}`;
}
