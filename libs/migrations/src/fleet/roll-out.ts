export interface RollOut<Place> {
  /** Goes first and alone. If it fails, nothing else is begun. */
  readonly canary: Place | undefined;
  /** The places of each server, with how many of them may be worked on at once. */
  readonly groups: readonly { readonly places: readonly Place[]; readonly concurrency: number }[];
  /** Once this many have failed, nothing more is begun. */
  readonly maxFailures: number;
  readonly signal?: AbortSignal | undefined;
}

/** Why a roll-out stopped early. */
export type Halt = 'canary' | 'failures' | 'signal';

/**
 * Works through a fleet. What has begun is always left to end.
 * @param work Tells whether it went well.
 */
export async function rollOut<Place>(
  { canary, groups, maxFailures, signal }: RollOut<Place>,
  work: (place: Place) => Promise<boolean>,
): Promise<Halt | undefined> {
  if (signal?.aborted) return 'signal';
  if (canary !== undefined && !(await work(canary))) return 'canary';

  let failures = 0;
  let halt: Halt | undefined;
  const errors: unknown[] = [];
  const drain = async (left: Iterable<Place>): Promise<void> => {
    for (const place of left) {
      halt ??= signal?.aborted ? 'signal' : failures >= maxFailures ? 'failures' : undefined;
      if (halt || errors.length > 0) return;
      if (!(await work(place).catch((error: unknown) => errors.push(error)))) failures++;
    }
  };
  await Promise.all(
    groups.flatMap(({ places, concurrency }) => {
      const left = places.filter((place) => place !== canary).values();
      return Array.from({ length: concurrency }, () => drain(left));
    }),
  );
  if (errors.length > 0) throw errors[0];
  return halt;
}
