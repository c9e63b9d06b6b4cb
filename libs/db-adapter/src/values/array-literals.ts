import type { Parameter } from '@tenon/dialect';

const TOKEN = /[{}]|"((?:[^"\\]+|\\.)*)"|[^{},]+/gs;

/** Reads an array literal such as `{1,"a b",NULL,{2}}`. Bounds before it, as in `[0:1]={1,2}`, are dropped. */
export function parseArray(text: string, decode: (item: string) => unknown): unknown[] {
  const open: unknown[][] = [[]];
  for (const [token, inQuotes] of text.slice(text.indexOf('{')).matchAll(TOKEN)) {
    const current = open.at(-1)!;
    if (token === '{') open.push((current[current.length] = []));
    else if (token === '}') open.pop();
    else if (inQuotes !== undefined) current.push(decode(inQuotes.replace(/\\(.)/gs, '$1')));
    else current.push(token === 'NULL' ? null : decode(token));
  }
  return open[0]![0] as unknown[];
}

export function arrayLiteral(items: readonly Parameter[]): string {
  let text = '';
  for (const item of items) text += text === '' ? itemLiteral(item) : `,${itemLiteral(item)}`;
  return `{${text}}`;
}

function itemLiteral(item: Parameter): string {
  if (typeof item === 'string') {
    return item.includes('"') || item.includes('\\') ? `"${item.replace(/["\\]/g, '\\$&')}"` : `"${item}"`;
  }
  if (typeof item !== 'object') return String(item);
  if (item === null) return 'NULL';
  return Buffer.isBuffer(item) ? `"\\\\x${item.toString('hex')}"` : arrayLiteral(item);
}
