import { Latencies, MINUTE_MS, type Report, rounded, STEP_MS } from '@tenon/profiler';
import type { Latency, Overview, SeriesPoint } from '../api/contract';

type Traffic = Pick<Overview, 'cache' | 'statements' | 'series' | 'stepSeconds' | 'droppedProfiles'>;

const MAX_POINTS = 180;
/** By this long after a step has ended, every process has reported it. */
const LAG_MS = 1200;

/** Adds up what all processes did in the last `minutes`. */
export function trafficIn(reports: readonly Report[], minutes: number, now: number): Traffic {
  const stepMs = Math.ceil((minutes * MINUTE_MS) / MAX_POINTS / STEP_MS) * STEP_MS;
  const since = Math.floor((now - minutes * MINUTE_MS) / stepMs) * stepMs;
  const steps = reports.flatMap((report) => report.steps).filter(({ at }) => at >= since);
  const sum = (key: 'cacheHits' | 'cacheMisses' | 'droppedProfiles'): number =>
    steps.reduce((total, step) => total + step[key], 0);

  const whole = new Latencies();
  const points = new Map<number, Latencies>();
  for (const { at, latencies } of steps) {
    const start = Math.floor(at / stepMs) * stepMs;
    points.set(start, (points.get(start) ?? new Latencies()).add(latencies));
    whole.add(latencies);
  }

  const series: SeriesPoint[] = [];
  // The step that is under way would show as a dip, so it is left out unless it is the only one.
  for (
    let at = Math.min(...points.keys());
    at + stepMs + LAG_MS <= now || (series.length === 0 && at <= now);
    at += stepMs
  ) {
    const latencies = points.get(at) ?? new Latencies();
    const seconds = Math.max(1000, Math.min(stepMs, now - at)) / 1000;
    series.push({
      at: new Date(at).toISOString(),
      statementsPerSecond: rounded(latencies.count / seconds),
      errors: latencies.errors,
      ...percentilesOf(latencies),
    });
  }

  const [hits, misses] = [sum('cacheHits'), sum('cacheMisses')];
  return {
    cache: { hits, misses, hitRate: hits + misses > 0 ? hits / (hits + misses) : null },
    statements: { count: whole.count, errors: whole.errors, ...percentilesOf(whole) },
    series,
    stepSeconds: stepMs / 1000,
    droppedProfiles: sum('droppedProfiles'),
  };
}

function percentilesOf(latencies: Latencies): Latency {
  const at = (share: number): number | null => {
    const ms = latencies.percentile(share);
    return ms === null ? null : rounded(ms);
  };
  return { p50Ms: at(0.5), p95Ms: at(0.95), p99Ms: at(0.99) };
}
