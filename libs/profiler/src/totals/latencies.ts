import type { StoredLatencies } from '../stores/stored-format';

/** Each bucket ends 9% after the one before, so its middle is within 4.5% of all that it holds. */
const PER_DOUBLING = 8;
/** The first ends at 2^-10 ms, and the last takes all from 2^20 ms on. */
const LEAST_POWER = -10;
const BUCKETS = 30 * PER_DOUBLING + 1;

export function bucketOf(ms: number): number {
  return Math.min(BUCKETS - 1, Math.max(0, Math.ceil((Math.log2(ms) - LEAST_POWER) * PER_DOUBLING)));
}

/** Durations in constant memory. Those of any processes and minutes can be added up, which percentiles cannot. */
export class Latencies {
  count = 0;
  errors = 0;
  totalMs = 0;
  maxMs = 0;
  readonly #buckets = new Float64Array(BUCKETS);

  record(ms: number, bucket: number, failed: boolean): void {
    this.count++;
    this.totalMs += ms;
    this.#buckets[bucket]!++;
    if (failed) this.errors++;
    if (ms > this.maxMs) this.maxMs = ms;
  }

  add({ errors, totalMs, maxMs, buckets }: StoredLatencies): this {
    this.errors += errors;
    this.totalMs += totalMs;
    this.maxMs = Math.max(this.maxMs, maxMs);
    for (const [bucket, count] of buckets) {
      this.#buckets[bucket]! += count;
      this.count += count;
    }
    return this;
  }

  /** @param share From 0 to 1. */
  percentile(share: number): number | null {
    let left = Math.max(1, Math.ceil(this.count * share));
    const bucket = this.#buckets.findIndex((count) => (left -= count) <= 0);
    return bucket < 0 ? null : Math.min(this.maxMs, 2 ** ((bucket - 0.5) / PER_DOUBLING + LEAST_POWER));
  }

  /** Exact where `ms` is a power of two. */
  countUpTo(ms: number): number {
    return this.#buckets.subarray(0, bucketOf(ms) + 1).reduce((sum, count) => sum + count, 0);
  }

  stored(): StoredLatencies {
    const buckets: StoredLatencies['buckets'] = [];
    this.#buckets.forEach((count, bucket) => count > 0 && buckets.push([bucket, count]));
    return { errors: this.errors, totalMs: this.totalMs, maxMs: this.maxMs, buckets };
  }
}
