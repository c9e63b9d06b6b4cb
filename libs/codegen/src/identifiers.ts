import { camelCase } from '@tenon/model-mapping';
import pluralize from 'pluralize';

/** Leaves room in a file's name, whose limit is in bytes. */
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

  /** @param fold Gives the same for names that count as the same. */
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
  take(...wishes: string[]): string {
    let name = wishes.find((wish) => this.isFree(wish));
    for (let number = 2; name === undefined; number++) {
      if (this.isFree(`${wishes.at(-1)}${number}`)) name = `${wishes.at(-1)}${number}`;
    }
    this.#taken.add(this.fold(name));
    return name;
  }
}
