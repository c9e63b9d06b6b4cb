import type { Lexicon } from './lexicon';
import { outlineOf } from './outline';
import { type ScriptStatement, splitScript } from './split-script';
import type { Token } from './tokens';

export interface DumpStatement extends ScriptStatement {
  readonly outline: string;
}

/** A pattern for statements to leave out of a dump, with a note for the user if their absence could matter. */
export type Omission = readonly [pattern: RegExp, note?: string];

export interface Edit extends Pick<Token, 'start' | 'end'> {
  readonly text: string;
}

const OMISSIONS: readonly Omission[] = [
  [/^(?:\\|USE\b|BEGIN\b|COMMIT\b|START TRANSACTION\b)/],
  [/^(?:CREATE|DROP|ALTER|COMMENT ON) (?:DATABASE|SCHEMA)\b/],
  [/^(?:CREATE|ALTER|INSERT|COMMENT) [^(]*\bTENON_MIGRATIONS/],
  [/^(?:GRANT|REVOKE|ALTER DEFAULT PRIVILEGES)\b/, 'Privileges were left out.'],
  [/^(?:INSERT|REPLACE)\b/, 'Rows were left out.'],
];

export function readDump(dump: string, lexicon: Lexicon): DumpStatement[] {
  return splitScript(dump, lexicon).map((statement) => ({ ...statement, outline: outlineOf(statement.sql, lexicon) }));
}

/**
 * Removes from a dump the statements that do not belong in a first migration, and those in the engine's `omissions`.
 */
export function omit(
  statements: readonly DumpStatement[],
  omissions: readonly Omission[],
): { kept: DumpStatement[]; notes: string[] } {
  const notes = new Set<string>();
  const kept = statements.filter(({ outline }) => {
    const omission = [...OMISSIONS, ...omissions].find(([pattern]) => pattern.test(outline));
    if (omission?.[1]) notes.add(omission[1]);
    return !omission;
  });
  return { kept, notes: [...notes] };
}

/** @param edits In the order of the text. */
export function edited(sql: string, edits: readonly Edit[]): string {
  return edits.reduceRight((result, { start, end, text }) => result.slice(0, start) + text + result.slice(end), sql);
}

export const scriptOf = (statements: readonly string[]): string => statements.map((sql) => `${sql};\n`).join('\n');
