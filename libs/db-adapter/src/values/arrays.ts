import type { Parameter } from '@tenon/dialect';
import { type Codec, codec, unfit } from './codec';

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

/** The documents of an array, in which an edited one finds its long numbers by their values, wherever it has moved. */
const asOneDocument = (literal: string): string =>
  `{"":[${parseArray(literal, String).flat(Infinity).map(String).join()}]}`;

/** @param nests An array inside the array is another dimension, rather than a JSON value. */
export function arrayCodec(element: Codec, nests: boolean): Codec {
  const itemsOf = (items: unknown[], kept?: string): Parameter[] =>
    Array.from(items, (item) => {
      if (item === null || item === undefined) return null;
      return nests && Array.isArray(item) ? itemsOf(item) : element.store(item, kept);
    });
  const store = (value: unknown, kept?: unknown): string => {
    if (!Array.isArray(value)) throw unfit('an array', value);
    return arrayLiteral(itemsOf(value, !nests && typeof kept === 'string' ? asOneDocument(kept) : undefined));
  };
  const encode = (value: unknown): string => store(value);
  const decode = (wire: unknown): unknown =>
    typeof wire === 'string' && wire.endsWith('}') ? parseArray(wire, element.decode) : wire;
  const matches = (value: unknown, kept: unknown): boolean => value !== null && encode(value) === encode(decode(kept));
  return codec({ mutable: true, decode, encode, store, matches });
}
