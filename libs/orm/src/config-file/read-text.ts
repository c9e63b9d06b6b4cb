import { readFile, stat } from 'node:fs/promises';
import { checkLimit, invalidConfig, LIMITS, messageOf } from '@tenon/errors';

/** A text file as editors save it, without its byte-order mark and with `\n` at the end of each line. */
export async function readText(
  path: string,
  [largest, remedy]: readonly [number, string] = [LIMITS.configSize, 'Keep a long list of tenants in a registry.'],
): Promise<string> {
  const unreadable = (cause: NodeJS.ErrnoException): never => {
    const reason = cause.code === 'ENOENT' ? 'does not exist' : `cannot be read (${messageOf(cause)})`;
    throw invalidConfig(`${path} ${reason}. Check the path.`, { cause });
  };
  const file = await stat(path).catch(unreadable);
  if (!file.isFile()) throw invalidConfig(`${path} is not a file. Check the path.`);
  checkLimit(`The size of ${path} in bytes`, file.size, largest, remedy);
  return decode(await readFile(path).catch(unreadable), path).replace(/\r\n?/g, '\n');
}

function decode(bytes: Buffer, path: string): string {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/^\uFEFF+/, '');
  // A guess at the code page would change a password without a word.
  const fault = text.search(/[\uFFFD\0]/);
  if (fault < 0) return text;
  throw invalidConfig(`${placeIn(path, text, fault)}: this is not UTF-8 or UTF-16 text. Save the file as UTF-8.`);
}

/** Without a mark, UTF-16 shows in the zero byte of the first character, which in these files is ASCII. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

/** The file and line of an offset. Messages give this and never the line's text, which may hold a password. */
export function placeIn(path: string, text: string, offset: number): string {
  return `${path}, line ${text.slice(0, offset).split('\n').length}`;
}
