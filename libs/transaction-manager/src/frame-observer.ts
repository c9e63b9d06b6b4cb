import type { Frame } from './frame';

/** Follows one transaction or savepoint that the user opened. The models use it to put records back after a rollback. */
export interface FrameObserver {
  /** Calls the transaction's function. */
  run<T>(fn: () => T): T;
  committed(): void;
  /** Called after every `onRollback` step has run. */
  rolledBack(): void;
}

/**
 * Called once the frame has begun, before any of the user's code runs in it.
 * @param failedTry The observer of the try that this one repeats.
 */
export type ObserveFrame = (frame: Frame, failedTry: FrameObserver | undefined) => FrameObserver;
