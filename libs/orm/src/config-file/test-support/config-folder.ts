import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { expect, onTestFinished } from 'vitest';
import { loadConfig } from '../load-config';

type Files = Record<string, string | Buffer>;

export function folderWith(files: Files): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'tenon-config-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

export async function optionsOf(files: Files): Promise<Record<string, unknown>> {
  return (await loadConfig(undefined, { cwd: folderWith(files) })).options;
}

/** The message with which the files are refused. No part of the error may show a password that holds "s3cret". */
export async function refusalOf(files: Files, code = 'INVALID_CONFIG'): Promise<string> {
  const error: unknown = await optionsOf(files).catch((reason: unknown) => reason);
  expect(error).toMatchObject({ name: 'TenonError', code });
  expect(inspect(error, { depth: null })).not.toContain('s3cret');
  return (error as Error).message;
}
