import { createHash } from 'node:crypto';
import { oneLineJson, sameCode, tokensOf } from './source-text';

const FORMAT = 1;
const START = /^([ \t]*)\/\/ #region Generated(?: from ("(?:\\.|[^"\\])*"))? \(tenon (\d+), ([\da-f]{8})\)[ \t]*\n/m;
const END = /^[ \t]*\/\/ #endregion\b.*/m;

/** A file, split around its generated lines. Everything outside them belongs to the user. */
export interface Region {
  readonly before: string;
  readonly body: string;
  readonly after: string;
  readonly indent: string;
  /** Absent in the index. */
  readonly table: string | undefined;
  /** The checksum that the body had when it was generated. */
  readonly checksum: string;
}

const checksumOf = (body: string): string =>
  createHash('sha256').update(tokensOf(body).join('\n')).digest('hex').slice(0, 8);

export function regionSource(lines: readonly string[], indent: string, table?: string): string {
  const from = table === undefined ? '' : ` from ${oneLineJson(table)}`;
  return [`// #region Generated${from} (tenon ${FORMAT}, ${checksumOf(lines.join('\n'))})`, ...lines, '// #endregion']
    .map((line) => line && indent + line)
    .join('\n');
}

/** `undefined` if the file lacks either region marker, or its markers are of another format version. */
export function findRegion(text: string): Region | undefined {
  const start = START.exec(text);
  if (!start || Number(start[3]) !== FORMAT) return undefined;
  const rest = text.slice(start.index + start[0].length);
  const end = END.exec(rest);
  if (!end) return undefined;
  try {
    return {
      before: text.slice(0, start.index),
      body: rest.slice(0, end.index),
      after: rest.slice(end.index + end[0].length),
      indent: start[1]!,
      table: start[2] && (JSON.parse(start[2]) as string),
      checksum: start[4]!,
    };
  } catch {
    return undefined;
  }
}

/** Whether the region is empty or as it was generated, so that replacing it loses nothing. */
export const isUntouched = ({ body, checksum }: Region): boolean => body.trim() === '' || checksumOf(body) === checksum;

/** The file with these lines in its region; `undefined` if that would lose an edit. */
export function replaceRegion(
  text: string,
  region: Region,
  lines: readonly string[],
  table?: string,
): string | undefined {
  const { before, body, after, indent, checksum } = region;
  const wanted = lines.join('\n');
  // While the generated lines are the same, the user's formatting and additions are left alone.
  if (checksum === checksumOf(wanted) && containsInOrder(body, wanted)) return text;
  if (!isUntouched(region) && !sameCode(body, wanted)) return undefined;
  return before + regionSource(lines, indent, table) + after;
}

function containsInOrder(code: string, wanted: string): boolean {
  const tokens = tokensOf(wanted);
  let found = 0;
  for (const token of tokensOf(code)) if (token === tokens[found]) found++;
  return found === tokens.length;
}
