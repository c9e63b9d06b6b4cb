import type { ValueType } from '../schema/schema-model';
import {
  asItIs,
  complete,
  EXACT,
  type Fold,
  lowerAscii,
  ONLY_ASCII,
  partial,
  type TextEquality,
  unpadded,
  withoutMarks,
} from '../text/text-equality';

/** The letters of Latin-1 that are a plain letter with an accent, on which the usual collations agree. */
const ACCENTED = 'À-ÅÇ-ÏÑ-ÖÙ-Ýà-åç-ïñ-öù-ýÿ';
const ACCENTED_LETTERS = new RegExp(`[${ACCENTED}]+`, 'g');
const ONLY_LATIN = new RegExp(`^[ -~${ACCENTED}]*$`);

const USUAL_UNICODE = /^utf8(?:mb[34])?_(?:general|unicode|unicode_520|0900|uca1400)(?:_nopad)?(?:_a[is])?_c[is]$/;
const USUAL_NARROW = /^(?:latin1_swedish|latin1_general|ascii_general)(?:_nopad)?_ci$/;

export function mysqlTextEquality({ collation }: ValueType): TextEquality {
  if (collation === undefined || collation === 'binary') return EXACT;
  const trim = /_nopad_|_0900_/.test(collation) ? asItIs : unpadded;
  if (collation.endsWith('_bin')) return complete(trim);
  if (USUAL_NARROW.test(collation))
    return partial(
      (text) => lowerAscii(trim(text)),
      (text) => (ONLY_ASCII.test(text) ? text : undefined),
    );
  if (!USUAL_UNICODE.test(collation)) return partial(trim, () => undefined);
  const [ignoresCase, ignoresAccents] = [collation.endsWith('_ci'), !collation.includes('_as_')];
  const fold: Fold = (text) => {
    const plain = trim(text).replace(ACCENTED_LETTERS, (letters) => {
      const kept = ignoresAccents ? withoutMarks(letters) : letters;
      return ignoresCase ? kept.toLowerCase() : kept;
    });
    return ignoresCase ? lowerAscii(plain) : plain;
  };
  return partial(fold, (text) => (ONLY_LATIN.test(text) ? text : undefined));
}
