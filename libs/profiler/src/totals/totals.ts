import { randomUUID } from 'node:crypto';
import type { Server } from '@tenon/db-adapter';
import type { CacheStats } from '@tenon/metadata-cache';
import type { Sampler } from '../measuring/sampler';
import type { Shape } from '../measuring/shapes';
import type { StatementCounter, TimedStatement } from '../measuring/timed-statement';
import { MINUTE_MS, type Readings, type Report, STEP_MS } from '../stores/stored-format';
import { bucketOf, Latencies } from './latencies';
import { ShapeTotals } from './shape-totals';

/**
 * Statements are added up in batches, which is cheaper: the CPU's caches are cold right after a wait for the server.
 */
const COUNTED_AT_ONCE = 128;
const MAX_SHAPES = 500;
const OTHER_SHAPES = { id: 'other', sql: `(all beyond ${MAX_SHAPES} shapes in a minute)` };
/** Minutes that are held for a store which is out of reach. */
const MAX_UNDELIVERED = 5;
/** An idle process still says this often that it is there. */
const HEARTBEAT_MS = 5000;

/** What an ORM counts whether or not it is profiled. */
export interface Gauges {
  readonly servers: readonly Server[];
  cache(): CacheStats;
}

const COUNTERS = ['cacheHits', 'cacheMisses', 'droppedProfiles'] as const;
type Counters = Pick<Readings, (typeof COUNTERS)[number]>;
type Step = Counters & { readonly latencies: Latencies };

/** Adds up every statement of an ORM, into one report for each minute. */
export class Totals implements StatementCounter {
  droppedProfiles = 0;
  closed = false;
  readonly #source = randomUUID();
  readonly #servers: ReadonlyMap<Server, { latencies: Latencies; waitedMs: number }>;
  readonly #undelivered = new Map<number, Report>();
  readonly #uncounted: TimedStatement[] = [];
  #shapes = new Map<string, ShapeTotals>();
  #steps = new Map<number, Step>();
  /** Since the last report. */
  #recent = new Latencies();
  #reported: Counters = { cacheHits: 0, cacheMisses: 0, droppedProfiles: 0 };
  #reportedAt = 0;
  #minute = Math.floor(Date.now() / MINUTE_MS);

  constructor(
    private readonly process: string,
    private readonly gauges: Gauges,
    private readonly sampler: Sampler,
  ) {
    this.#servers = new Map(gauges.servers.map((server) => [server, { latencies: new Latencies(), waitedMs: 0 }]));
  }

  count(statement: TimedStatement): void {
    if (this.#uncounted.push(statement) === COUNTED_AT_ONCE) this.#catchUp();
  }

  readings(): Readings {
    this.#catchUp();
    const { hits, storeHits, misses } = this.gauges.cache();
    return {
      servers: [...this.#servers].map(([{ name }, { latencies, waitedMs }]) => ({
        name,
        latencies: latencies.stored(),
        waitedMs,
      })),
      connections: this.gauges.servers
        .flatMap((server) => [server, ...(server.replicas?.servers ?? [])])
        .map(({ name, budget }) => ({ server: name, ...budget.usage })),
      cacheHits: hits + storeHits,
      cacheMisses: misses,
      droppedProfiles: this.droppedProfiles,
    };
  }

  /** The reports that the store has yet to get. */
  dueReports(): Report[] {
    const now = Date.now();
    const readings = this.readings();
    const hasNews =
      this.#recent.count > 0 ||
      COUNTERS.some((counter) => readings[counter] !== this.#reported[counter]) ||
      readings.connections.some(({ inUse }) => inUse > 0);
    const minute = Math.floor(now / MINUTE_MS);
    if (hasNews || this.closed || minute !== this.#minute || now - this.#reportedAt >= HEARTBEAT_MS)
      this.#undelivered.set(this.#minute, this.#report(now, readings));
    if (minute !== this.#minute)
      [this.#minute, this.#shapes, this.#steps] = [minute, new Map<string, never>(), new Map<number, never>()];
    if (this.#undelivered.size > MAX_UNDELIVERED) this.#undelivered.delete(this.#undelivered.keys().next().value!);
    return [...this.#undelivered.values()];
  }

  delivered(reports: readonly Report[]): void {
    for (const { minute } of reports) this.#undelivered.delete(minute);
  }

  #catchUp(): void {
    for (const statement of this.#uncounted.splice(0)) this.#add(statement);
  }

  #add({ shape, route, durationMs = 0, waitedMs, error }: TimedStatement): void {
    const bucket = bucketOf(durationMs);
    const failed = error !== null;
    const totals = this.#shapes.get(shape.id) ?? this.#totalsFor(shape);
    totals.latencies.record(durationMs, bucket, failed);
    if (shape.template !== undefined && totals.id === shape.id) totals.templates[shape.engine] ??= shape.template;
    if (route.tenant !== undefined) totals.charge(route.tenant, 1, durationMs);
    this.#recent.record(durationMs, bucket, failed);
    const server = this.#servers.get(route.server);
    if (!server) return;
    server.latencies.record(durationMs, bucket, failed);
    server.waitedMs += waitedMs;
  }

  #totalsFor(shape: Shape): ShapeTotals {
    const { id, sql } = this.#shapes.size < MAX_SHAPES ? shape : OTHER_SHAPES;
    return this.#shapes.get(id) ?? this.#shapes.set(id, new ShapeTotals(id, sql)).get(id)!;
  }

  #report(now: number, readings: Readings): Report {
    // The report covers about the last second, so assign it to the middle of that second.
    const at = Math.floor((now - Math.min(now - this.#reportedAt, 1000) / 2) / STEP_MS) * STEP_MS;
    const step = this.#steps.get(at) ?? {
      latencies: new Latencies(),
      cacheHits: 0,
      cacheMisses: 0,
      droppedProfiles: 0,
    };
    step.latencies.add(this.#recent.stored());
    for (const counter of COUNTERS) step[counter] += readings[counter] - this.#reported[counter];
    this.#steps.set(at, step);
    [this.#recent, this.#reported, this.#reportedAt] = [new Latencies(), readings, now];
    return {
      source: this.#source,
      process: this.process,
      minute: this.#minute,
      at: now,
      closed: this.closed,
      sampleRate: this.sampler.rate,
      steps: [...this.#steps].map(([at, each]) => ({ ...each, at, latencies: each.latencies.stored() })),
      shapes: [...this.#shapes.values()].map((shape) => shape.stored()),
      readings,
    };
  }
}
