import type { ValueType } from '../schema/schema-model';
import { complete, EXACT, lowerAscii, type TextEquality, UNKNOWN, unpadded } from '../text/text-equality';

export function sqliteTextEquality({ collation = 'BINARY' }: ValueType): TextEquality {
  if (collation === 'NOCASE') return complete(lowerAscii);
  if (collation === 'RTRIM') return complete(unpadded);
  return collation === 'BINARY' ? EXACT : UNKNOWN;
}
