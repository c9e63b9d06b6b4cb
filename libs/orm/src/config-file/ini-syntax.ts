import { invalidConfig, type TenonError } from '@tenon/errors';

export interface IniEntry {
  readonly key: string;
  /** Written as `key[] = value`: one item of a list. */
  readonly listed: boolean;
  readonly value: string;
  /** The file and line, for messages. */
  readonly place: string;
}

export interface IniSection {
  /** The parts of `[servers.eu]`; none for the keys above the first heading. */
  readonly names: readonly string[];
  readonly place: string;
  readonly entries: IniEntry[];
}

const HEADING = /^\[([^\]]*)\]\s*(?:[;#].*)?$/;
const ENTRY = /^([\w-]+)(\[\])?\s*[=:](.*)$/s;
const QUOTED = /^(["'])(.*?)\1(?:\s+[;#].*|[;#][^"']*)?$/s;
/** Values in which ` #` or ` ;` is as likely to be meant as a comment is. */
const FREE_TEXT = /^(?:password|init[_-]?command)$/i;

// The INI packages end an unquoted value at its first `#` or `;` and read escapes in a quoted one, which changes
// passwords without a word. They also pass over a line that they cannot read, and keep no line numbers.
export function parseIni(text: string, path: string): IniSection[] {
  const sections: IniSection[] = [{ names: [], place: path, entries: [] }];
  for (const [index, untrimmed] of text.split('\n').entries()) {
    const [line, place] = [untrimmed.trim(), `${path}, line ${index + 1}`];
    if (line === '' || /^[;#]/.test(line)) continue;

    const names = HEADING.exec(line)?.[1]
      ?.split('.')
      .map((name) => name.trim());
    if (names?.every(Boolean)) {
      sections.push({ names, place, entries: [] });
      continue;
    }
    const [, key, brackets, rest = ''] = ENTRY.exec(line) ?? [];
    if (!key) throw fault(place, 'write a [section], a key = value, or a comment that starts with ; or #.');
    sections.at(-1)!.entries.push({ key, listed: Boolean(brackets), value: valueOf(key, rest, place), place });
  }
  return sections;
}

function valueOf(key: string, rest: string, place: string): string {
  const value = rest.trim();
  if (/^[“”‘’„]/.test(value)) throw fault(place, `the value of ${key} is in curly quotes. Use straight ones.`);
  if (/^["']/.test(value)) {
    const inside = QUOTED.exec(value)?.[2];
    if (inside === undefined)
      throw fault(place, `the value of ${key} opens a quote and does not end with it. Close it.`);
    return inside;
  }

  if (!FREE_TEXT.test(key)) return rest.replace(/\s[;#].*/s, '').trim();
  if (!/\s[;#]|^[;#]\s/.test(value)) return value;
  throw fault(place, `the ; or # in ${key} may be part of the value or start a comment. Put the value in quotes.`);
}

const fault = (place: string, problem: string): TenonError => invalidConfig(`${place}: ${problem}`);
