const TS_BLOCK = /(?:<!-- given:((?:(?!-->)[^])*)-->\s*?)?^( *)```(?:ts|typescript) *\n([^]*?)^\2```/dgm;

/**
 * The `ts` blocks of a Markdown page, each padded so that its lines keep their numbers.
 * The declarations in a `<!-- given: ... -->` comment before a block are part of it.
 */
export function examplesOf(markdown: string): string[] {
  const page = markdown.replaceAll('\r\n', '\n');
  return [...page.matchAll(TS_BLOCK)].map(({ 1: given = '', 3: code, indices }) => {
    const linesAbove = page.slice(0, indices![3]![0]).replace(/[^\n]/g, '');
    return `${given.trim().replaceAll('\n', ' ')}${linesAbove}${code}`;
  });
}
