import type { Parameter } from '@tenon/dialect';

/** Shorter than these, a match is more likely a word of the message than a value. */
const [SHORTEST_BARE_VALUE, SHORTEST_PART] = [4, 8];

const textsOf = (value: Parameter): string[] =>
  value === null ? [] : typeof value === 'object' && !Buffer.isBuffer(value) ? value.flatMap(textsOf) : [String(value)];

/** Engines quote the value that they object to: whole, cut short, in another letter case, or one item of it. */
export function withoutValues(message: string, params: readonly Parameter[]): string {
  const values = params.flatMap(textsOf);
  let clean = withoutTruncatedValues(message, values);
  for (const value of values) if (value.length >= SHORTEST_BARE_VALUE) clean = clean.replaceAll(value, '?');
  return clean.replace(/(["'])(.+?)(?:\.\.\.)?\1/gs, (whole, _mark, inside: string) => {
    const isBound = (value: string): boolean =>
      (value.length === inside.length && value.toLowerCase() === inside.toLowerCase()) ||
      (inside.length >= SHORTEST_PART && value.includes(inside));
    return values.some(isBound) ? '?' : whole;
  });
}

/** A value that was cut short may hold quotes itself, so it is followed from its opening quote for as far as it goes. */
function withoutTruncatedValues(message: string, values: readonly string[]): string {
  let clean = '';
  for (let at = 0; at < message.length;) {
    const character = message[at++]!;
    clean += character;
    if (character !== '"' && character !== "'") continue;
    let longest = 0;
    for (const value of values) {
      let length = 0;
      while (length < value.length && value[length] === message[at + length]) length++;
      longest = Math.max(longest, length);
    }
    if (longest < SHORTEST_PART) continue;
    clean += '?';
    at += longest;
  }
  return clean;
}
