import type { Parameter } from '@tenon/dialect';
import { invalidQuery } from '@tenon/errors';
import type { RecordState } from './record-state';

/** The key by which the database knows a saved record. */
export function savedKey({ mapping, row }: RecordState, purpose: string): Parameter[] {
  return mapping!.requireKey(purpose).map((field) => {
    const stored = row[field.index];
    if (stored === undefined || stored === null)
      throw invalidQuery(`This record has no value for ${field.label}, which ${purpose} needs.`);
    return field.parameterOf(stored);
  });
}
