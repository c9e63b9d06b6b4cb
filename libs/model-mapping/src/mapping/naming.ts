import type { SchemaSnapshot, Table, View } from '@tenon/dialect';
import { didYouMean, invalidModel, quoted, TenonError } from '@tenon/errors';

const WORD = /\p{Lu}+s(?![\p{Ll}])|\p{Lu}+\p{N}*(?![\p{Ll}])|\p{Lu}?[\p{Ll}\p{Lo}\p{Lm}\p{M}\p{N}]+/gu;

const wordsOf = (name: string): string[] => (name.match(WORD) ?? []).map((word) => word.toLowerCase());

export function camelCase(name: string): string {
  return (
    wordsOf(name)
      .map((word, at) => (at === 0 ? word : word[0]!.toUpperCase() + word.slice(1)))
      .join('') || name
  );
}

export const snakeCase = (name: string): string => wordsOf(name).join('_') || name;

/** The same for names that differ only in case and underscores. */
export const looseName = (name: string): string => name.toLowerCase().replaceAll('_', '');

/** The candidate with exactly this name, or else all whose names differ from it only in case and underscores. */
export function matching<T extends { readonly name: string }>(candidates: readonly T[], name: string): T[] {
  const exact = candidates.find((candidate) => candidate.name === name);
  const loose = looseName(name);
  return exact ? [exact] : candidates.filter((candidate) => looseName(candidate.name) === loose);
}

/** @param forTenant Names the tenant in messages, if there is one. */
export function findTable(
  { tables, views }: SchemaSnapshot,
  name: string,
  model: string,
  forTenant: string,
): Table | View {
  const all = [...tables, ...views];
  const [table, ...others] = matching(all, name);
  if (!table) {
    const hint =
      didYouMean(
        name,
        all.map((each) => each.name),
      ) || " Create it, or name the model's table with `table`.";
    throw new TenonError(
      'UNKNOWN_TABLE',
      `There is no table ${quoted(name)} for the model ${model}${forTenant}.${hint}`,
      {
        table: name,
      },
    );
  }
  if (others.length === 0) return table;
  const names = [table, ...others].map((each) => quoted(each.name)).join(' and ');
  throw invalidModel(`The model ${model} matches the tables ${names}${forTenant}. Name one with \`table\`.`);
}
