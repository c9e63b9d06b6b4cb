export const ENGINE_NAMES = { postgres: 'PostgreSQL', mysql: 'MariaDB', sqlite: 'SQLite' };

export const figure = (value: number): string => value.toLocaleString('en', { maximumSignificantDigits: 3 });
export const whole = (value: number): string => Math.round(value).toLocaleString('en');
export const ratio = (value: number): string => value.toFixed(value < 10 ? 2 : 1);
export const met = (holds: boolean): string => (holds ? 'yes' : '**no**');

export function time(ms: number): string {
  if (ms < 1) return `${figure(ms * 1000)} µs`;
  return ms < 1000 ? `${figure(ms)} ms` : `${figure(ms / 1000)} s`;
}

export const memory = (bytes: number): string =>
  Math.abs(bytes) < 2 ** 20 ? `${figure(bytes / 2 ** 10)} KB` : `${figure(bytes / 2 ** 20)} MB`;

/** Markdown goes to standard output, and all else to standard error. */
export function printTable(title: string, head: string[], rows: string[][]): void {
  if (rows.length === 0) return;
  const widths = head.map((_, at) => Math.max(3, ...[head, ...rows].map((row) => row[at]!.length)));
  const line = (cells: string[]): string => `| ${cells.map((cell, at) => cell.padEnd(widths[at]!)).join(' | ')} |`;
  const rule = widths.map((width) => '-'.repeat(width));
  console.log([`### ${title}`, '', ...[head, rule, ...rows].map(line), ''].join('\n'));
}

/** For a suite whose figures are of different kinds. */
export function printFindings(
  title: string,
  rows: [what: string, measured: string, target?: string, holds?: boolean][],
): void {
  printTable(
    title,
    ['Figure', 'Measured', 'Target', 'Met'],
    rows.map(([what, measured, target = '', holds]) => [what, measured, target, holds === undefined ? '' : met(holds)]),
  );
}
