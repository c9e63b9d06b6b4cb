import type { ValueType } from '../schema/schema-model';
import { complete, EXACT, partial, type TextEquality, UNKNOWN, unpadded, withoutMarks } from '../text/text-equality';

/**
 * citext lowercases by the database's locale, which may turn `I` into `ı` and may leave `É` as it is. So only the other
 * ASCII letters are folded here.
 */
const CITEXT = partial(
  (text) => text.replace(/[A-HJ-Z]+/g, (letters) => letters.toLowerCase()),
  (text) => withoutMarks(text.toLowerCase().toUpperCase()),
);
const DETERMINISTIC =
  /^(?:C|POSIX|default|ucs_basic|unicode|pg_c_utf8|C\.utf8|.+-x-icu|[a-z]{2,3}_[A-Z]{2}(?:\.[\w-]+)?)$/;

export function postgresTextEquality({ type, nativeType = '', collation, domain }: ValueType): TextEquality {
  if (/\bcitext"?$/.test(domain?.baseType ?? nativeType)) return CITEXT;
  if (type === 'other') return EXACT;
  // A domain can have a collation of its own, which the snapshot does not show.
  if (collation === undefined ? domain : !DETERMINISTIC.test(collation)) return UNKNOWN;
  return type === 'char' ? complete(unpadded) : EXACT;
}
