import type { ColumnType, ValueType } from '../../schema/schema-model';
import { flatTokens } from '../../text/tokens';
import { MYSQL_CATALOG_LEXICON } from './mysql-lexicon';

const TYPES = new Map<string, ColumnType>(
  Object.entries({
    boolean: ['boolean', 'bool'],
    smallint: ['tinyint', 'smallint', 'year'],
    integer: ['mediumint', 'int', 'integer'],
    bigint: ['bigint'],
    decimal: ['decimal', 'numeric'],
    float: ['float'],
    double: ['double'],
    char: ['char'],
    varchar: ['varchar'],
    text: ['tinytext', 'text', 'mediumtext', 'longtext'],
    uuid: ['uuid'],
    enum: ['enum'],
    date: ['date'],
    time: ['time'],
    timestamp: ['datetime', 'timestamp'],
    json: ['json'],
    binary: ['binary', 'varbinary', 'tinyblob', 'blob', 'mediumblob', 'longblob'],
  }).flatMap(([type, names]) => names.map((name) => [name, type as ColumnType] as const)),
);

const SIZED: readonly ColumnType[] = ['char', 'varchar', 'binary', 'decimal'];
const ESCAPES: Readonly<Record<string, string>> = { 0: '\0', b: '\b', n: '\n', r: '\r', t: '\t', Z: '\x1a' };

/** The value of a string literal as the catalog prints it. */
export function mysqlString(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(/''|\\([^])/g, (_match, escaped?: string) => (escaped ? (ESCAPES[escaped] ?? escaped) : "'"));
}

export function mysqlValueType(nativeType: string): ValueType {
  const spelling = nativeType.toLowerCase();
  const [, name = '', first, second] = /^(\w+)(?:\((\d+)(?:, ?(\d+))?\))?/.exec(spelling) ?? [];
  const foreign = /time zone|\[\]$/.test(spelling) && name !== 'enum';
  const type = name === 'tinyint' && first === '1' ? 'boolean' : (!foreign && TYPES.get(name)) || 'other';
  const plain = { type, nativeType, size: null, scale: null };
  if (type === 'enum') {
    const strings = [...flatTokens(nativeType, MYSQL_CATALOG_LEXICON)].filter(({ kind }) => kind === 'string');
    return { ...plain, values: strings.map(({ text }) => mysqlString(text)) };
  }
  if (type === 'time' || type === 'timestamp') return { ...plain, scale: Number(first ?? 0) };
  return {
    ...plain,
    size: first !== undefined && SIZED.includes(type) ? Number(first) : null,
    scale: type === 'decimal' ? Number(second ?? 0) : null,
    ...(type !== 'other' && spelling.includes(' unsigned') && { unsigned: true }),
  };
}
