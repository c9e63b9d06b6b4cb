import type { ForeignKey } from '@tenon/model-mapping';
import { type RecordState, stateOf } from './record-state';

/**
 * For each parent, the pairs of its key and a child's foreign key that the database found equal although their tokens
 * differ.
 */
const equalPairs = new WeakMap<RecordState, Set<string>>();

const pairOf = (key: ForeignKey, parent: RecordState, child: RecordState): string =>
  JSON.stringify(
    [key.id, key.savedToken(key.references, parent.row), key.savedToken(key.fields, child.row)].map(String),
  );

/** Remembers that the database has given a parent these children, however they spell its key. */
export function noteEqualKeys(key: ForeignKey, parent: RecordState, children: readonly object[]): void {
  const pairs = equalPairs.get(parent) ?? new Set<string>();
  for (const child of children) pairs.add(pairOf(key, parent, stateOf(child)!));
  equalPairs.set(parent, pairs);
}

/** Whether the child's saved foreign key has been found to be a spelling of the parent's key. */
export function isSpellingOf(key: ForeignKey, parent: RecordState, child: RecordState): boolean {
  return equalPairs.get(parent)?.has(pairOf(key, parent, child)) ?? false;
}
