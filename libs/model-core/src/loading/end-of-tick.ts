/** Settles once every promise that can go on without I/O has done so. */
export function endOfTick(): Promise<void> {
  return new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));
}
