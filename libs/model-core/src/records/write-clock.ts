import type { RecordState } from './record-state';

/** Counts writes, so that a read can tell whether one has overtaken it. Records move between scopes, so all share it. */
let writes = 0;

export const writeClock = (): number => writes;

export function noteWrite(state: RecordState): void {
  state.writtenAt = ++writes;
}

/** Whether the record may know of something newer than a read that began at that time. */
export const hasOvertaken = (state: RecordState | undefined, began: number): boolean =>
  state !== undefined && state.writtenAt > began;
