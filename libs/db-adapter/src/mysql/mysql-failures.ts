import type { ErrorCode } from '@tenon/errors';
import type { Failure } from '../base/adapter';

/** Each code's error numbers, and what reads the names out of its message. */
const RULES: readonly (readonly [ErrorCode, readonly number[], RegExp?])[] = [
  ['UNIQUE_VIOLATION', [1062, 1586], /for key '(?:(?<table>[^'.]+)\.)?(?<constraint>[^']+)'$/],
  [
    'FOREIGN_KEY_VIOLATION',
    [1216, 1217, 1451, 1452],
    /\.`(?<table>[^`]+)`, CONSTRAINT `(?<constraint>[^`]+)` FOREIGN KEY \((?:`(?<column>[^`]+)`\))?/,
  ],
  ['NOT_NULL_VIOLATION', [1048, 1364], /^\w+ '(?<column>.+)' /],
  [
    'CHECK_VIOLATION',
    [3819, 4025],
    /constraint [`'](?<constraint>[^`']+)[`'](?: failed for `[^`]+`\.`(?<table>[^`]+)`)?/i,
  ],
  [
    'INVALID_VALUE',
    [1264, 1265, 1292, 1366, 1367, 1406, 1690, 3140],
    /for column (?:`[^`]*`\.`(?<table>[^`]*)`\.)?[`'](?<column>[^`']+)[`']/,
  ],
  ['DEADLOCK', [1213]],
  ['SERIALIZATION_FAILURE', [1020]],
  ['LOCK_TIMEOUT', [1205, 3572]],
  ['QUERY_CANCELLED', [1317, 1969, 3024]],
  ['READ_ONLY', [1290, 1792, 1836]],
  ['UNKNOWN_TABLE', [1051, 1146]],
  ['UNKNOWN_COLUMN', [1054]],
  ['INVALID_QUERY', [1064]],
  ['LIMIT_EXCEEDED', [1390]],
  // A tenant's database is missing, or closed to this user.
  ['CONNECTION_FAILED', [1044, 1049]],
];

const NAME = '(?:`(?:[^`]|``)+`|[\\w$\\u0080-\\uffff]+)';
const MODIFIERS = String.raw`(?:(?:LOW_PRIORITY|HIGH_PRIORITY|DELAYED|IGNORE|INTO)\s+)*`;
/** An UPDATE that joins several tables does not match: either could be at fault. */
const TARGET = new RegExp(
  String.raw`^\s*(?:/\*[^*]*\*/\s*)*(?:INSERT|REPLACE|UPDATE)\s+${MODIFIERS}(?:${NAME}\.)?(${NAME})(?:\s+(?:AS\s+)?${NAME})??\s*(?:\(|\b(?:SET|VALUES?|SELECT|WITH)\b)`,
  'i',
);
/** The server does not always say in which table these were found. */
const ABOUT_THE_TARGET: readonly ErrorCode[] = [
  'UNIQUE_VIOLATION',
  'NOT_NULL_VIOLATION',
  'CHECK_VIOLATION',
  'INVALID_VALUE',
];

const SECOND_WRITE = /;\s*(?:INSERT|REPLACE|UPDATE)\b/i;

function targetOf(sql: string): string | undefined {
  const name = SECOND_WRITE.test(sql) ? undefined : TARGET.exec(sql)?.[1];
  return name?.replace(/^`|`$/g, '').replaceAll('``', '`');
}

export function classifyMysqlError(error: unknown, sql: string): Failure {
  const { errno = 0, message } = error as { errno?: number; message: string };
  const [code = 'QUERY_FAILED', , names] = RULES.find(([, numbers]) => numbers.includes(errno)) ?? [];
  const found = names?.exec(message)?.groups;
  return {
    code,
    message: message.replace(/ value: '.*'(?= for column|$)/s, ' value'),
    ...found,
    table: found?.table ?? (ABOUT_THE_TARGET.includes(code) ? targetOf(sql) : undefined),
  };
}
