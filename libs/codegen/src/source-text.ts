const WIDTH = 120;

/** JSON leaves these two as they are, and they end a comment as a line feed does. */
export const oneLineJson = (text: string): string =>
  JSON.stringify(text).replace(/[\u2028\u2029]/g, (separator) => `\\u${separator.charCodeAt(0).toString(16)}`);

export function literal(text: string): string {
  const escaped = oneLineJson(text).slice(1, -1);
  return `'${escaped.replace(/\\.|'/g, (match) => (match === "'" ? "\\'" : match === '\\"' ? '"' : match))}'`;
}

export const docComment = (text: string): string =>
  `/** ${text.trim().replace(/\s+/g, ' ').replaceAll('*/', '*\\/')} */`;

export const fits = (line: string): boolean => line.length <= WIDTH - 2;

/** On one line where that fits, else with a line for each item. */
export function listed(before: string, items: readonly string[], after: string): string[] {
  const gap = before.endsWith('{') && items.length > 0 ? ' ' : '';
  const line = `${before}${gap}${items.join(', ')}${gap}${after}`;
  return fits(line) ? [line] : [before, ...items.map((item) => `  ${item},`), after];
}

const TOKEN = /\/\*[^]*?\*\/|\/\/.*|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|[\p{ID_Continue}$]+|\S/gu;

/** What is left of code when all that a formatter may change is taken away: spaces, quotes and separators. */
export function tokensOf(code: string): string[] {
  return (code.match(TOKEN) ?? [])
    .filter((token) => !/^[,;|]$/.test(token))
    .map((token) => {
      if (/^['"]./.test(token)) return `'${token.slice(1, -1).replace(/\\(['"])/g, '$1')}'`;
      return token.startsWith('/') ? token.replace(/\s+/g, '') : token;
    });
}

export const sameCode = (a: string, b: string): boolean => tokensOf(a).join('\n') === tokensOf(b).join('\n');
