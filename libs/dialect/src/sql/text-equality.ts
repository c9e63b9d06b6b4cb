import type { Engine, ValueType } from '../schema/schema-model';

/** What is known, without asking the engine, about which texts a column takes for equal. */
export interface TextEquality {
  /** Only the very same text is equal. */
  readonly exact: boolean;
  /** Texts with the same fold are equal to the engine. Others may be too. */
  readonly fold: (text: string) => string;
  /** Whether `fold` tells the whole truth about these texts. If not, only the engine can say. */
  readonly areKnown: (texts: Iterable<string>) => boolean;
}

type Fold = (text: string) => string;

const asItIs: Fold = (text) => text;
const lowerAscii: Fold = (text) => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
const withoutMarks: Fold = (text) => text.normalize('NFD').replace(/\p{M}/gu, '');

function unpadded(text: string): string {
  let end = text.length;
  while (text[end - 1] === ' ') end--;
  return text.slice(0, end);
}

/** The letters of Latin-1 that are a plain letter with an accent, on which the usual collations agree. */
const ACCENTED = 'À-ÅÇ-ÏÑ-ÖÙ-Ýà-åç-ïñ-öù-ýÿ';
const ACCENTED_LETTERS = new RegExp(`[${ACCENTED}]+`, 'g');
const ONLY_LATIN = new RegExp(`^[ -~${ACCENTED}]*$`);
const ONLY_ASCII = /^[ -~]*$/;

const complete = (fold: Fold): TextEquality => ({ exact: fold === asItIs, fold, areKnown: () => true });

/** @param group Texts in different groups are unequal. It gives nothing for a text that could equal any other. */
function partial(fold: Fold, group: (folded: string) => string | undefined): TextEquality {
  const areKnown = (texts: Iterable<string>): boolean => {
    const folds = new Set(Array.from(texts, fold));
    const groups = new Set(Array.from(folds, group));
    return folds.size <= 1 || (groups.size === folds.size && !groups.has(undefined));
  };
  return { exact: false, fold, areKnown };
}

const EXACT = complete(asItIs);
const UNKNOWN = partial(asItIs, () => undefined);

/** For a column that a model declares. Its collation is taken to ignore no more than case and punctuation in ASCII. */
const unseen = (fold: Fold): TextEquality =>
  partial(fold, (text) => (ONLY_ASCII.test(text) ? text.toLowerCase().replace(/\W|_/g, '') : undefined));

/** citext lowers by the database's locale, in which `I` may be the capital of `ı`, and `É` may be no capital at all. */
const CITEXT = partial(
  (text) => text.replace(/[A-HJ-Z]+/g, (letters) => letters.toLowerCase()),
  (text) => withoutMarks(text.toLowerCase().toUpperCase()),
);
const DETERMINISTIC =
  /^(?:C|POSIX|default|ucs_basic|unicode|pg_c_utf8|C\.utf8|.+-x-icu|[a-z]{2,3}_[A-Z]{2}(?:\.[\w-]+)?)$/;

function onPostgres({ type, nativeType = '', collation, domain }: ValueType): TextEquality {
  if (/\bcitext"?$/.test(domain?.baseType ?? nativeType)) return CITEXT;
  if (type === 'other') return EXACT;
  // A domain can have a collation of its own, which the snapshot does not show.
  if (collation === undefined ? domain : !DETERMINISTIC.test(collation)) return UNKNOWN;
  return type === 'char' ? complete(unpadded) : EXACT;
}

const USUAL_UNICODE = /^utf8(?:mb[34])?_(?:general|unicode|unicode_520|0900|uca1400)(?:_nopad)?(?:_a[is])?_c[is]$/;
const USUAL_NARROW = /^(?:latin1_swedish|latin1_general|ascii_general)(?:_nopad)?_ci$/;

function onMysql({ collation }: ValueType): TextEquality {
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

function onSqlite({ collation = 'BINARY' }: ValueType): TextEquality {
  if (collation === 'NOCASE') return complete(lowerAscii);
  if (collation === 'RTRIM') return complete(unpadded);
  return collation === 'BINARY' ? EXACT : UNKNOWN;
}

const BY_ENGINE: Readonly<Record<Engine, (column: ValueType) => TextEquality>> = {
  postgres: onPostgres,
  mysql: onMysql,
  sqlite: onSqlite,
};

/** @param introspected The column is as the database described it. */
export function textEquality(column: ValueType, engine: Engine, introspected: boolean): TextEquality {
  const isText = ['char', 'varchar', 'text'].includes(column.type);
  if (!introspected && column.collation === undefined)
    return isText ? unseen(column.type === 'char' && engine !== 'sqlite' ? unpadded : asItIs) : EXACT;
  // SQLite lets a column of any type hold text, and compares that by the column's collation.
  const mayBeText = isText || column.type === 'other' || (column.type === 'uuid' && column.collation !== undefined);
  return mayBeText ? BY_ENGINE[engine](column) : EXACT;
}
