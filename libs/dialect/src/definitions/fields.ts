import { checkKeys, didYouMean, invalidQuery, isPlainObject, kindOf, quoted } from '@tenon/errors';
import type { Dialect } from '../base/dialect';
import { Fragment } from '../sql/fragment';

/** What a field may hold: one of these kinds, or one of a list of words. */
type Rule = keyof typeof KINDS | readonly string[];

const isName = (value: unknown): boolean => typeof value === 'string' && value !== '';

const KINDS = {
  name: ['a name', isName],
  names: ['a list of names', (value) => Array.isArray(value) && value.every(isName)],
  word: ['a word of letters, digits and underscores', (value) => typeof value === 'string' && /^\w+$/.test(value)],
  text: ['a string', (value) => typeof value === 'string'],
  texts: ['a list of strings', (value) => Array.isArray(value) && value.every((item) => typeof item === 'string')],
  sql: ['SQL, as a string or a fragment', (value) => isName(value) || value instanceof Fragment],
  flag: ['true or false', (value) => typeof value === 'boolean'],
  integer: ['a whole number', Number.isSafeInteger],
  count: ['a whole number, 0 or more', (value) => Number.isSafeInteger(value) && (value as number) >= 0],
  list: ['an array', Array.isArray],
  object: ['an object', isPlainObject],
  any: ['anything', () => true],
} as const satisfies Record<string, readonly [string, (value: unknown) => boolean]>;

export type Rules<T> = Readonly<Record<keyof T, Rule>>;

/** Definitions also come from plain JavaScript and JSON, and their fields end up in SQL text. */
export function checkFields<T extends object>(
  definition: T,
  rules: Rules<T>,
  owner: string,
  required: readonly (keyof T & string)[] = [],
): void {
  checkKeys(definition, Object.keys(rules), owner);
  for (const [field, rule] of Object.entries<Rule>(rules)) {
    const value: unknown = definition[field as keyof T];
    if (value == null && !required.includes(field as keyof T & string)) continue;
    if (typeof rule === 'string' ? KINDS[rule][1](value) : rule.includes(value as string)) continue;
    const wanted = typeof rule === 'string' ? KINDS[rule][0] : `one of ${rule.join(', ')}`;
    const hint = typeof rule !== 'string' && typeof value === 'string' ? didYouMean(value, rule) : '';
    const found = typeof value === 'string' ? quoted(value) : typeof value === 'number' ? value : kindOf(value);
    throw invalidQuery(`The ${field} of ${owner} must be ${wanted}, not ${found}.${hint}`);
  }
}

/** `column "total"`, or `the column` while its name cannot be trusted. */
export function ownerOf(what: string, definition: unknown): string {
  return isPlainObject(definition) && typeof definition.name === 'string'
    ? `${what} ${quoted(definition.name)}`
    : `the ${what}`;
}

export function sqlText(given: string | Fragment, dialect: Dialect): string {
  if (typeof given === 'string') return given;
  return given.parts
    .map((part) => {
      if (typeof part === 'string' || part instanceof Fragment) return sqlText(part, dialect);
      if ('identifier' in part) return part.identifier.map((name) => dialect.quote(name)).join('.');
      throw invalidQuery('SQL in a schema definition cannot hold bound values. Write the constant in the text itself.');
    })
    .join('');
}
