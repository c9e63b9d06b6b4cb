import { distance } from 'fastest-levenshtein';

const LONGEST_QUOTE = 120;

/** A name as messages show it: quoted, escaped and cut short, since it may come from a request. */
export function quoted(name: string): string {
  return JSON.stringify(name.length > LONGEST_QUOTE ? `${name.slice(0, LONGEST_QUOTE)}...` : name);
}

/** ` Did you mean "total"?`, or nothing when no candidate is close. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  if (name.length > LONGEST_QUOTE) return '';
  const fold = (text: string): string => text.toLowerCase().replaceAll('_', '');
  const sorted = (text: string): string => [...text].sort().join('');
  let nearest: string | undefined;
  let shortest = Math.max(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    const [given, known] = [fold(name), fold(candidate)];
    // Count two swapped letters as one edit, not two.
    const edits = distance(given, known) - (given !== known && sorted(given) === sorted(known) ? 1 : 0);
    if (edits < shortest && edits < Math.max(name.length, candidate.length)) [nearest, shortest] = [candidate, edits];
  }
  return nearest === undefined ? '' : ` Did you mean ${quoted(nearest)}?`;
}

/** What sort of value this is ("a string"), for messages that must not show the value itself. */
export function kindOf(value: unknown): string {
  if (value === null || value === undefined || Number.isNaN(value)) return String(value);
  if (Array.isArray(value)) return 'an array';
  if (typeof value !== 'object') return `a ${typeof value}`;
  const name = (Object.getPrototypeOf(value) as object | null)?.constructor.name ?? 'Object';
  return name === 'Object' ? 'a plain object' : `an instance of ${name}`;
}

export function messageOf(error: unknown): string {
  if (typeof error !== 'object' || error === null) return String(error);
  // Node reports a host with several addresses as an AggregateError that has no message of its own.
  const { message, errors } = error as Partial<AggregateError>;
  return message || (Array.isArray(errors) ? errors.map(messageOf).join('; ') : kindOf(error));
}
