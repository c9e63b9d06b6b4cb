import { z } from 'zod';

/** Part of every key, so that processes which write different formats do not read each other's. */
export const FORMAT = 'v1';

export const MINUTE_MS = 60_000;
export const STEP_MS = 5000;
export const MINUTES_KEPT = 62;

const number = z.number();
const text = z.string();

const SUMMARY = z.object({
  id: text,
  kind: z.enum(['request', 'job', 'scope']),
  name: text,
  tenant: text.nullable(),
  process: text,
  startedAt: text,
  durationMs: number,
  databaseMs: number,
  waitedMs: number,
  statementCount: number,
  status: number.nullable(),
  slow: z.boolean(),
  failed: z.boolean(),
  nPlusOne: z.boolean(),
  shapes: z.array(text),
});

const TIMES = z.object({ startMs: number, waitedMs: number, durationMs: number });

const DETAIL = z.object({
  error: text.nullable(),
  /** The text of each shape, by its id. */
  sql: z.record(text, text),
  statements: z.array(
    TIMES.extend({
      shape: text,
      params: z.array(text).nullable(),
      tenant: text.nullable(),
      source: z.enum(['application', 'introspection']),
      rowCount: number.nullable(),
      error: text.nullable(),
      transaction: number.nullable(),
    }),
  ),
  transactions: z.array(TIMES.extend({ outcome: z.enum(['commit', 'rollback', 'open']) })),
  repeats: z.array(z.object({ shape: text, count: number, totalMs: number, caller: text.nullable() })),
});

const PROFILE = z.object({ summary: SUMMARY, detail: DETAIL });

/** `buckets` holds the index and the count of each that is not empty. */
const LATENCIES = z.object({
  errors: number,
  totalMs: number,
  maxMs: number,
  buckets: z.array(z.tuple([number, number])),
});

const SHAPE = z.object({
  id: text,
  sql: text,
  /** By engine. */
  templates: z.record(text, text),
  latencies: LATENCIES,
  tenants: z.array(z.object({ id: text, count: number, totalMs: number })),
});

/** The counts are since the process started. */
const READINGS = z.object({
  servers: z.array(z.object({ name: text, latencies: LATENCIES, waitedMs: number })),
  connections: z.array(z.object({ server: text, max: number, open: number, inUse: number, waiting: number })),
  cacheHits: number,
  cacheMisses: number,
  droppedProfiles: number,
});

/** What one ORM has done in one minute. It is written again as the minute goes on, so a lost write loses nothing. */
const REPORT = z.object({
  /** Tells apart two ORMs of one process. */
  source: text,
  process: text,
  /** Counted from 1970. */
  minute: number,
  at: number,
  closed: z.boolean(),
  sampleRate: number,
  steps: z.array(
    z.object({ at: number, latencies: LATENCIES, cacheHits: number, cacheMisses: number, droppedProfiles: number }),
  ),
  shapes: z.array(SHAPE),
  readings: READINGS,
});

export type ProfileSummary = z.output<typeof SUMMARY>;
export type ProfileKind = ProfileSummary['kind'];
export type ProfileDetail = z.output<typeof DETAIL>;
export type StoredProfile = z.output<typeof PROFILE>;
export type StoredLatencies = z.output<typeof LATENCIES>;
export type StoredShape = z.output<typeof SHAPE>;
export type Readings = z.output<typeof READINGS>;
export type Report = z.output<typeof REPORT>;

/** Leaves out what is not in the format. */
function decoder<T>(schema: z.ZodType<T>): (texts: readonly string[]) => T[] {
  return (texts) =>
    texts.flatMap((json) => {
      try {
        return schema.parse(JSON.parse(json));
      } catch {
        return [];
      }
    });
}

export const decodeSummaries = decoder(SUMMARY);
export const decodeProfiles = decoder(PROFILE);
export const decodeReports = decoder(REPORT);
