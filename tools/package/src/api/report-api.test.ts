import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { CHECKOUT } from '../workspace';
import { reportApi } from './report-api';

test('a change to a type that an export only mentions puts the report out of date', () => {
  mkdirSync(join(CHECKOUT, '.tmp'), { recursive: true });
  const root = mkdtempSync(join(CHECKOUT, '.tmp', 'api-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const write = (file, text) => writeFileSync(join(root, file), text);
  const report = () => readFileSync(join(root, 'api/kit-extra.md'), 'utf8');
  write('package.json', JSON.stringify({ name: 'kit', exports: { './extra': { types: './extra.d.ts' } } }));
  write('extra.d.ts', "import { Options } from './options'; export declare function openKit(options: Options): void;");
  write('options.d.ts', 'export interface Options {\n  size: number; }');

  expect(reportApi(root, 'write')).toEqual(['api/kit-extra.md']);
  expect(report()).toContain('export function openKit(options: Options): void;');

  write('options.d.ts', 'export interface Options {\n  /** In bytes. */\n  size: number; }');
  expect(reportApi(root, 'check')).toEqual([]);

  write('options.d.ts', 'export interface Options {\n  size: string; }');
  expect(reportApi(root, 'check')).toEqual(['api/kit-extra.md']);
  expect(report()).toContain('size: number');
});
