import { camelCase } from '@tenon/model-mapping';
import pluralize from 'pluralize';

/** Short enough for a file name, whose limit is in bytes and not characters. */
const LONGEST = 70;

export const isIdentifier = (name: string): boolean => /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);

export const upperFirst = (name: string): string => name.replace(/^./u, (first) => first.toUpperCase());

/** Any text as an identifier in camel case. */
export function identifierFor(text: string): string {
  const name = [...camelCase(text).replace(/\P{ID_Continue}|_/gu, '')].slice(0, LONGEST).join('') || 'unnamed';
  return isIdentifier(name) ? name : `_${name}`;
}

export function pluralOf(name: string): string {
  return name.replace(/[A-Z]?[a-z]+$/, (word) => pluralize(word));
}

/** Hands out names, each once. */
export class Names {
  readonly #taken: Set<string>;

  /** @param fold Normalizes a name, so that names with the same result count as one. */
  constructor(
    reserved: readonly string[],
    private readonly fold = (name: string): string => name,
  ) {
    this.#taken = new Set(reserved.map(fold));
  }

  isFree(name: string): boolean {
    return !this.#taken.has(this.fold(name));
  }

  /** The first of these that is free, or else the last with a number. */
  take(...candidates: string[]): string {
    let name = candidates.find((candidate) => this.isFree(candidate));
    for (let number = 2; name === undefined; number++) {
      if (this.isFree(`${candidates.at(-1)}${number}`)) name = `${candidates.at(-1)}${number}`;
    }
    this.#taken.add(this.fold(name));
    return name;
  }
}
