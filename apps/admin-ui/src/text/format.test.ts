import { expect, test } from 'vitest';
import { ago, duration, percent } from './format';

test('a duration is in the unit that it rounds to', () => {
  expect([null, 0, 0.0421, 0.9996, 12.345, 999.6, 90_000].map(duration)).toEqual([
    '–',
    '0 ms',
    '42 µs',
    '1 ms',
    '12.3 ms',
    '1 s',
    '1.5 min',
  ]);
});

test('only a whole is 100%', () => {
  expect([0.99999, 1, 0.29, null].map(percent)).toEqual(['99.9%', '100%', '29%', '–']);
});

test("an instant from a clock that is ahead of the browser's is just now", () => {
  const now = Date.parse('2030-01-02T00:00:00Z');

  expect(ago('2030-01-02T00:00:05Z', now)).toBe('just now');
  expect(ago('2030-01-01T23:58:30Z', now)).toBe('1 min ago');
  expect(ago('2030-01-01T00:00:00Z', now)).toBe('1 day ago');
});
