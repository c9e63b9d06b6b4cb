import { readdir, readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';

export interface UiFile {
  readonly type: string;
  readonly bytes: Buffer;
}

const TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.ico': 'image/x-icon',
  '.js': 'text/javascript; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
  '.woff': 'font/woff',
  '.woff2': 'font/woff2',
};

export const BUILT_UI = join(__dirname, '../../../admin-ui');

/** The built UI, by address. Serving from this map, no address that a client sends ever reaches the file system. */
export async function readUiFiles(folder: string): Promise<Map<string, UiFile>> {
  const files = new Map<string, UiFile>();
  for (const name of await readdir(folder, { recursive: true })) {
    const type = TYPES[extname(name)];
    if (type) files.set(name.replaceAll('\\', '/'), { type, bytes: await readFile(join(folder, name)) });
  }
  return files;
}
