import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bucketOf, Latencies } from './latencies';

function latenciesOf(durations: number[]) {
  const latencies = new Latencies();
  for (const ms of durations) latencies.record(ms, bucketOf(ms), false);
  return latencies;
}

test('percentiles of several processes are within 4.5% of the true ones', () => {
  const durations = fc.array(fc.double({ min: 0.001, max: 600_000, noNaN: true }), { minLength: 1, maxLength: 300 });
  const property = fc.property(durations, durations, fc.constantFrom(0.5, 0.95, 0.99), (here, there, share) => {
    const all = [...here, ...there].sort((a, b) => a - b);
    const estimate = latenciesOf(here).add(latenciesOf(there).stored()).percentile(share)!;
    expect(Math.abs(estimate / all[Math.ceil(all.length * share) - 1]! - 1)).toBeLessThan(0.045);
  });
  fc.assert(property, { seed: 8 });
});

test('no duration is too short or too long to count', () => {
  expect(latenciesOf([]).percentile(0.5)).toBeNull();
  expect(latenciesOf([0, 1, 1.001, 1e12]).countUpTo(1)).toBe(2);
  expect(latenciesOf([0, 1, 1.001, 1e12]).countUpTo(Infinity)).toBe(4);
});
