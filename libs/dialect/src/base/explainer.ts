import type { Lexicon } from '../text/lexicon';
import { codeOf } from '../text/scanner';

/** Runs text as it is, always on the same connection, and gives its rows. */
export type Ask = (sql: string) => Promise<Record<string, unknown>[]>;

/** Gets the plan of a SELECT whose values are not known, without running it. */
export interface Explainer {
  /** What to bear in mind when reading a plan. */
  readonly caveat: string;
  /** @param template With the engine's placeholders. */
  accepts(template: string, lexicon: Lexicon): boolean;
  /** Call it in a read-only transaction, on a connection that is closed afterwards. */
  explain(template: string, lexicon: Lexicon, ask: Ask): Promise<string[]>;
}

export function isLoneSelect(template: string, lexicon: Lexicon): boolean {
  const code = codeOf(template, lexicon).replace(/\bFOR (?:NO KEY )?UPDATE\b/gi, '');
  return /^[\s(]*(?:SELECT|WITH)\b/i.test(code) && !/;|:=|\/\*|\b(?:INTO|INSERT|UPDATE|DELETE|MERGE)\b/i.test(code);
}

/** @param standIn Is given the code that comes before the placeholder. */
export function fillPlaceholders(template: string, lexicon: Lexicon, standIn: (before: string) => string): string {
  const code = codeOf(template, lexicon);
  return template.replaceAll('?', (mark, at: number) => (code[at] === mark ? standIn(code.slice(0, at)) : mark));
}
