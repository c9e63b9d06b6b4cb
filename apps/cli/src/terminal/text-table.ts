type Cell = string | number | undefined;

/** Rows in aligned columns. Names come from databases, so control characters are shown, not obeyed. */
export function textTable(rows: readonly (readonly Cell[])[], indent = ''): string {
  const texts = rows.map((row) => row.map((cell) => printable(String(cell ?? ''))));
  const widths: number[] = [];
  for (const row of texts) row.forEach((text, at) => (widths[at] = Math.max(widths[at] ?? 0, text.length)));
  return texts
    .map(
      (row) =>
        indent +
        row
          .map((text, at) => text.padEnd(widths[at]!))
          .join('  ')
          .trimEnd(),
    )
    .join('\n');
}

export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);

/** `1 tenant`, `2 tenants`. */
export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
