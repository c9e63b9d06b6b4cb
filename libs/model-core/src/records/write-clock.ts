import type { RecordState } from './record-state';

/**
 * A counter that orders reads and writes, so that a read can tell whether it is outdated. It is global, because records
 * move between scopes.
 */
let ticks = 0;

/** The time now. No two calls give the same. */
export const writeClock = (): number => ++ticks;

export function noteWrite(state: RecordState): void {
  state.writtenAt = writeClock();
}

/** Whether the record was written after a read began at that time, so that the read's row may be older. */
export const wasWrittenSince = (state: RecordState | undefined, began: number): boolean =>
  state !== undefined && state.writtenAt > began;
