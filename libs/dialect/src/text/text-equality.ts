/** What is known, without asking the engine, about which texts a column's collation treats as equal. */
export interface TextEquality {
  /** Only the very same text is equal. */
  readonly exact: boolean;
  /** Normalizes a text. The engine treats texts with the same result as equal, and may treat others as equal too. */
  readonly fold: (text: string) => string;
  /** Whether `fold` alone decides which of these texts are equal. If not, the engine must be asked. */
  readonly areKnown: (texts: Iterable<string>) => boolean;
}

export type Fold = (text: string) => string;

export const asItIs: Fold = (text) => text;
export const lowerAscii: Fold = (text) => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
export const withoutMarks: Fold = (text) => text.normalize('NFD').replace(/\p{M}/gu, '');

export function unpadded(text: string): string {
  let end = text.length;
  while (text[end - 1] === ' ') end--;
  return text.slice(0, end);
}

export const ONLY_ASCII = /^[ -~]*$/;

export const complete = (fold: Fold): TextEquality => ({ exact: fold === asItIs, fold, areKnown: () => true });

/**
 * For a collation that is only partly known.
 * @param group Texts in different groups are never equal. It returns `undefined` for a text that could equal any other.
 */
export function partial(fold: Fold, group: (folded: string) => string | undefined): TextEquality {
  const areKnown = (texts: Iterable<string>): boolean => {
    const folds = new Set(Array.from(texts, fold));
    const groups = new Set(Array.from(folds, group));
    return folds.size <= 1 || (groups.size === folds.size && !groups.has(undefined));
  };
  return { exact: false, fold, areKnown };
}

export const EXACT = complete(asItIs);
export const UNKNOWN = partial(asItIs, () => undefined);

/** For a column whose collation is unknown. It is assumed to ignore at most case and punctuation in ASCII. */
export const unseen = (fold: Fold): TextEquality =>
  partial(fold, (text) => (ONLY_ASCII.test(text) ? text.toLowerCase().replace(/\W|_/g, '') : undefined));
