// JSON can hold numbers that no double can, such as 912345678901234567. A program reads the nearest double, so the
// digits are remembered beside the document, for `write-json.ts` to put back.

/** A number as a document spells it. */
export class Literal {
  readonly value: number;
  /** Equal for spellings of one number, such as 1.50 and 15e-1. */
  readonly normal: string;

  constructor(readonly text: string) {
    this.value = Number(text);
    this.normal = normalForm(text);
  }

  /** Reading it as a double loses digits. */
  get isRounded(): boolean {
    return this.normal !== normalForm(String(this.value));
  }
}

/** A document as its text has it: what `JSON.parse` gives, with a `Literal` for each number. */
export type Original = Literal | string | boolean | null | Original[] | { [key: string]: Original };

export interface OriginalDocument {
  readonly root: Original;
  /** For each double, the different numbers of the document that are read as it. */
  readonly numbers: ReadonlyMap<number, readonly Literal[]>;
}

/** Where an object or an array was read from. */
export interface Origin {
  readonly original: Original;
  readonly document: OriginalDocument;
}

/** A double holds any 15 digits, unless the exponent is extreme. This may also match inside a string. */
const MAY_BE_ROUNDED = /(?:^|[:,[\s])-?\d(?:[\d.]{15}|[\d.]*[eE][+-]?\d{3})/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

const origins = new WeakMap<object, Origin>();

function normalForm(text: string): string {
  const [, sign = '', whole, fraction = '', exponent = '0'] = /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(text) ?? [];
  if (whole === undefined) return text;
  const digits = (whole + fraction).replace(/^0+/, '');
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return end === 0 ? '0' : `${sign}.${digits.slice(0, end)}e${Number(exponent) + digits.length - fraction.length}`;
}

/** Parses a document with its numbers' digits. `undefined` if doubles lose none of them, or it is not JSON. */
export function originalOf(text: unknown): OriginalDocument | undefined {
  if (typeof text === 'bigint') return originalOf(String(text));
  if (typeof text !== 'string' || !MAY_BE_ROUNDED.test(text)) return undefined;
  const literals: Literal[] = [];
  const indexed = text.replace(STRING_OR_NUMBER, (token) =>
    token.startsWith('"') ? token : String(literals.push(new Literal(token)) - 1),
  );
  if (!literals.some(({ isRounded }) => isRounded)) return undefined;
  const numbers = new Map<number, Literal[]>();
  for (const literal of literals) {
    const known = numbers.get(literal.value);
    if (!known) numbers.set(literal.value, [literal]);
    else if (!known.some(({ normal }) => normal === literal.normal)) known.push(literal);
  }
  try {
    const root: unknown = JSON.parse(indexed, (_, value: unknown) =>
      typeof value === 'number' ? literals[value] : value,
    );
    return { root: root as Original, numbers };
  } catch {
    return undefined;
  }
}

/** If parsing rounded any number, links each object and array in `parsed` to its original, which has the digits. */
export function rememberNumbers(parsed: unknown, text: string): void {
  const document = originalOf(text);
  if (!document) return;
  const pending: [unknown, Original][] = [[parsed, document.root]];
  for (const [value, original] of pending) {
    if (typeof value !== 'object' || value === null) continue;
    origins.set(value, { original, document });
    for (const [key, item] of Object.entries(value)) pending.push([item, (original as Record<string, Original>)[key]!]);
  }
}

export const originOf = (value: object): Origin | undefined => origins.get(value);
