export interface RunnerOptions {
  /** Jobs at once on one server. */
  readonly concurrency?: number | undefined;
  /** Tries in all, for a job that sets no number of its own. */
  readonly attempts?: number | undefined;
  /** Seconds before the second try. Each later one waits twice as long. */
  readonly backoff?: number | undefined;
  /** Seconds after which the jobs of a worker that has gone silent pass to another. */
  readonly takeOverAfter?: number | undefined;
}

export type RunnerSettings = Readonly<Record<keyof RunnerOptions, number>>;

export function withDefaults({
  concurrency = 4,
  attempts = 3,
  backoff = 1,
  takeOverAfter = 30,
}: RunnerOptions): RunnerSettings {
  return { concurrency, attempts, backoff, takeOverAfter };
}
