import { isPlainObject, TenonError } from '@tenon/errors';
import { Literal, type Original, type OriginalDocument, originalOf, originOf } from './json-numbers';

type Container = Record<string, unknown> | unknown[];

const isContainer = (value: unknown): value is Container =>
  (Array.isArray(value) || isPlainObject(value)) && typeof (value as { toJSON?: unknown }).toJSON !== 'function';

/** Finds the documents that parts of `value` were read from. Only those with rounded numbers are remembered. */
export function documentsIn(value: unknown, found = new Set<OriginalDocument>()): Set<OriginalDocument> {
  if (typeof value !== 'object' || !isContainer(value)) return found;
  const origin = originOf(value);
  if (origin) found.add(origin.document);
  for (const item of Array.isArray(value) ? value : Object.values(value)) documentsIn(item, found);
  return found;
}

/** Whether a number in `value` differs from its match in `stored` only in digits that a double cannot hold. */
export function hasOtherDigits(value: unknown, stored: unknown): boolean {
  const documents = documentsIn(value);
  if (documents.size === 0) return false;
  const numbers = originalOf(stored)?.numbers;
  const isOther = (item: unknown, read: Original | undefined): boolean => {
    if (read instanceof Literal && read.value === item)
      return numbers ? !numbers.get(item)?.some(({ normal }) => normal === read.normal) : read.isRounded;
    if (!isContainer(item)) return false;
    const original = originOf(item)?.original;
    if (!Array.isArray(item)) return Object.entries(item).some(([key, part]) => isOther(part, memberOf(original, key)));
    const originals = align(item, original);
    return item.some((part, at) => isOther(part, originals[at]));
  };
  return isOther(value, undefined);
}

/**
 * As `JSON.stringify`, but a number that was rounded when it was read gets its digits back. It is recognised by its
 * place, in the object or array that was read or in a copy of it; or else by its value, if it has been moved.
 *
 * @param stored What the column holds now.
 * @param documents `stored`, and the documents that parts of `value` were read from.
 */
export function writeJson(
  value: unknown,
  stored: OriginalDocument | undefined,
  documents: Set<OriginalDocument>,
): string {
  return new JsonWriter(stored, documents).write(value);
}

/** A number that is not where it was read, so it must be recognised by its value. */
interface Moved {
  readonly value: number;
  readonly at: number;
}

class JsonWriter {
  readonly #parts: string[] = [];
  readonly #moved: Moved[] = [];
  /** The normal forms of the numbers that were found in their places. */
  readonly #placed = new Set<string>();

  constructor(
    private readonly stored: OriginalDocument | undefined,
    private readonly documents: ReadonlySet<OriginalDocument>,
  ) {}

  write(value: unknown): string {
    this.#value(value, this.stored?.root, this.stored?.root);
    for (const { value: number, at } of this.#moved) this.#parts[at] = this.#byValue(number);
    return this.#parts.join('');
  }

  /**
   * @param original What was read at this place, if that is certain.
   * @param current What the column holds at this place, if that is certain.
   */
  #value(given: unknown, original: Original | undefined, current: Original | undefined): void {
    if (typeof given === 'number') return this.#number(given, original, current);
    const value = typeof given === 'object' && given !== null && !isContainer(given) ? asJsonValue(given) : given;
    if (!isContainer(value)) return void this.#parts.push(JSON.stringify(value) ?? 'null');
    const own = originOf(value)?.original ?? original;
    if (Array.isArray(value)) this.#array(value, own, current);
    else this.#object(value, own, current);
  }

  #object(value: Record<string, unknown>, original: Original | undefined, current: Original | undefined): void {
    const entries = Object.entries(value).filter(([, item]) => !isLeftOut(item));
    this.#parts.push('{');
    for (const [at, [key, item]] of entries.entries()) {
      this.#parts.push(`${at > 0 ? ',' : ''}${JSON.stringify(key)}:`);
      this.#value(item, memberOf(original, key), memberOf(current, key));
    }
    this.#parts.push('}');
  }

  #array(items: unknown[], original: Original | undefined, current: Original | undefined): void {
    const originals = align(items, original);
    const currents = current === original ? originals : align(items, current);
    this.#parts.push('[');
    for (const [at, item] of items.entries()) {
      if (at > 0) this.#parts.push(',');
      this.#value(item, originals[at], currents[at]);
    }
    this.#parts.push(']');
  }

  #number(value: number, ...places: (Original | undefined)[]): void {
    const [read, current] = places.map((place) =>
      place instanceof Literal && place.value === value ? place : undefined,
    );
    // Either the record was read again after another writer changed the digits, or it was given another record's.
    if (read && current && !this.stored!.numbers.get(value)!.some(({ normal }) => normal === read.normal))
      throw ambiguous();
    const literal = read ?? current;
    if (!literal) return void this.#moved.push({ value, at: this.#parts.push('') - 1 });
    this.#placed.add(literal.normal);
    this.#parts.push(literal.text);
  }

  #byValue(value: number): string {
    const literals = [...this.documents].flatMap(({ numbers }) => numbers.get(value) ?? []);
    const rounded = literals.filter(({ isRounded }) => isRounded);
    // If 1.00000000000000000001 is still in its place, a new 1 elsewhere is taken to be just 1.
    const isShort = Math.abs(value) <= Number.MAX_SAFE_INTEGER && Number(value.toPrecision(15)) === value;
    if (rounded.every(({ normal }) => isShort && this.#placed.has(normal))) return JSON.stringify(value);
    if (literals.some(({ normal }) => normal !== rounded[0]!.normal)) throw ambiguous();
    return rounded[0]!.text;
  }
}

const isLeftOut = (value: unknown): boolean => ['undefined', 'function', 'symbol'].includes(typeof value);

/** What JSON makes of a Date, or of an instance of a class. */
const asJsonValue = (value: object): unknown => JSON.parse(JSON.stringify(value) ?? 'null');

function memberOf(original: Original | undefined, key: string): Original | undefined {
  return isPlainObject(original) && Object.hasOwn(original, key)
    ? (original as Record<string, Original>)[key]
    : undefined;
}

/** Text that is the same for a value and for the original that it was read from. */
function signature(value: unknown): string {
  if (value instanceof Literal || typeof value === 'number')
    return String(value instanceof Literal ? value.value : value);
  if (Array.isArray(value)) return `[${value.map(signature).join()}]`;
  if (!isPlainObject(value)) return JSON.stringify(value) ?? 'null';
  const members = Object.keys(value).sort();
  return `{${members.map((key) => `${JSON.stringify(key)}:${signature(value[key])}`).join()}}`;
}

/** Pairs each item with its counterpart in the original array, or with `undefined` if that is uncertain. */
function align(items: readonly unknown[], original: Original | undefined): (Original | undefined)[] {
  if (!Array.isArray(original)) return [];
  const [now, before] = [Array.from(items, signature), original.map(signature)];
  const [placesNow, placesBefore] = [placesOf(now), placesOf(before)];
  // Items that look alike are told apart only by their order, which holds if none has passed another item.
  const isStable = (text: string): boolean => placesNow.get(text)?.length === placesBefore.get(text)?.length;
  const keepsOrder = now.filter(isStable).join('\n') === before.filter(isStable).join('\n');
  const aligned: (Original | undefined)[] = [];
  for (const [text, places] of placesNow) {
    const earlier = placesBefore.get(text) ?? [];
    const isCertain =
      (isStable(text) && (keepsOrder || places.length === 1)) ||
      (places.length === earlier.length && places.every((place, at) => place === earlier[at]));
    if (isCertain) for (const [at, place] of places.entries()) aligned[place] = original[earlier[at]!];
  }
  // If exactly one item is new, and it stands where one has gone, it is taken to be that item after an edit.
  const edited = now.flatMap((text, at) => (isStable(text) ? [] : at));
  const [place] = edited;
  if (
    edited.length === 1 &&
    keepsOrder &&
    now.length === before.length &&
    !isStable(before[place!]!) &&
    !placesNow.has(before[place!]!)
  )
    aligned[place!] = original[place!];
  return aligned;
}

function placesOf(texts: readonly string[]): Map<string, number[]> {
  const places = new Map<string, number[]>();
  for (const [at, text] of texts.entries()) {
    const known = places.get(text);
    if (known) known.push(at);
    else places.set(text, [at]);
  }
  return places;
}

const ambiguous = (): TenonError =>
  new TenonError(
    'INVALID_VALUE',
    'holds numbers with more digits than JavaScript keeps, and after this edit it is not certain which is which. Edit the document in SQL, or store such numbers as strings',
  );
