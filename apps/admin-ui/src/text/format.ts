const WHOLE = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const SIGNIFICANT = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });

export const NOTHING = '–';

export const count = (value: number): string => WHOLE.format(value);

export const rounded = (value: number): string => (value < 1000 ? SIGNIFICANT : WHOLE).format(value);

export const plural = (value: number, one: string, many = `${one}s`): string =>
  `${count(value)} ${value === 1 ? one : many}`;

export function duration(ms: number | null): string {
  if (ms === null) return NOTHING;
  if (ms === 0) return '0 ms';
  if (ms < 0.9995) return `${count(ms * 1000)} µs`;
  if (ms < 999.5) return `${rounded(ms)} ms`;
  return ms < 60_000 ? `${rounded(ms / 1000)} s` : `${rounded(ms / 60_000)} min`;
}

/** Rounds down, so that 99.9% is never shown as 100%. */
export function percent(share: number | null): string {
  if (share === null) return NOTHING;
  return share > 0 && share < 0.001 ? '<0.1%' : `${Math.floor(share * 1000 + 1e-9) / 10}%`;
}

export function ago(instant: string, now: number): string {
  const seconds = Math.floor((now - Date.parse(instant)) / 1000);
  if (seconds < 2) return 'just now';
  if (seconds < 60) return `${seconds} s ago`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ago`;
  if (seconds < 86_400) return `${Math.floor(seconds / 3600)} h ago`;
  return `${plural(Math.floor(seconds / 86_400), 'day')} ago`;
}

export const shortFingerprint = (fingerprint: string): string => fingerprint.slice(0, 8);

export const ENGINE_NAMES = { postgres: 'PostgreSQL', mysql: 'MySQL', sqlite: 'SQLite' } as const;

export const contains = (text: string, part: string): boolean => text.toLowerCase().includes(part.trim().toLowerCase());
