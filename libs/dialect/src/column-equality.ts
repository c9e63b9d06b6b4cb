import { dialectOf } from './engines';
import type { Engine, ValueType } from './schema/schema-model';
import { asItIs, EXACT, type TextEquality, unpadded, unseen } from './text/text-equality';

/**
 * Which texts are equal in a column.
 * @param introspected The database described the column. Otherwise a model declared it, and may omit its collation.
 */
export function textEquality(column: ValueType, engine: Engine, introspected: boolean): TextEquality {
  const dialect = dialectOf(engine);
  const isText = ['char', 'varchar', 'text'].includes(column.type);
  if (!introspected && column.collation === undefined) {
    const ignoresPadding = column.type === 'char' && dialect.traits.charIgnoresTrailingSpaces;
    return isText ? unseen(ignoresPadding ? unpadded : asItIs) : EXACT;
  }
  // SQLite lets a column of any type hold text, and compares that by the column's collation.
  const mayBeText = isText || column.type === 'other' || (column.type === 'uuid' && column.collation !== undefined);
  return mayBeText ? dialect.textEquality(column) : EXACT;
}
