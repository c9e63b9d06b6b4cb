import { basename } from 'node:path';
import { flag, readOptions, text, wholeNumber } from '@tenon/db-adapter';
import { z } from 'zod';

export interface ProfilingOptions {
  /** The share of ordinary requests to keep, from 0 to 1. By default, the first 20 of each second are. */
  sampleRate?: number | undefined;
  /** What takes this many milliseconds is slow, and always kept. 500 by default. */
  slowMs?: number | undefined;
  /** How often a request has to send one SELECT for it to be an N+1. 5 by default. */
  repeats?: number | undefined;
  /** Sends bound values too, for everyone with access to the admin or to Redis to read. */
  params?: boolean | undefined;
  /** How many ordinary profiles are stored, and how many slow or failed ones. 1,000 by default. */
  keep?: number | undefined;
  /** What the admin calls this application. By default, the name of the working directory. */
  name?: string | undefined;
}

const SHARE = 'must be a number from 0 to 1';

const OPTIONS = z.object({
  sampleRate: z
    .preprocess(
      (value) => (typeof value === 'string' && value.trim() ? Number(value) : value),
      z.number(SHARE).min(0, SHARE).max(1, SHARE),
    )
    .optional(),
  slowMs: wholeNumber(0).default(500),
  repeats: wholeNumber(2).default(5),
  params: flag.default(false),
  keep: wholeNumber(1, 10_000).default(1000),
  name: text.default(() => basename(process.cwd()) || 'app'),
});

export type ProfilingSettings = z.output<typeof OPTIONS>;

/** Returns nothing when profiling is off. */
export function readProfilingOptions(options: boolean | ProfilingOptions | undefined): ProfilingSettings | undefined {
  return options ? readOptions(OPTIONS, options === true ? {} : options, 'profiler') : undefined;
}
