import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { checkExamples } from './check-examples';

const block = (code: string, language = 'ts') => `\`\`\`${language}\n${code}\n\`\`\``;

function check(...paragraphs: string[]): number {
  const root = mkdtempSync(join(tmpdir(), 'tenon-docs-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const compilerOptions = { lib: ['es2023'], types: [], paths: { 'tenon-orm': ['./api.ts'] } };
  writeFileSync(join(root, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  writeFileSync(join(root, 'api.ts'), 'export const connect = async (url: string) => url;');
  writeFileSync(join(root, 'prelude.ts'), 'declare global { const url: string } export {};');
  writeFileSync(join(root, 'page.md'), paragraphs.join('\n\n'));
  return checkExamples(root, ['page.md'], join(root, 'prelude.ts'));
}

test('an example may use the exports, the prelude, what it is given and the files of its reader', () => {
  const count = check(
    block('const db = await connect(url);'),
    block("import { connect } from 'tenon-orm';\nimport { mine } from './mine';\nconst db = connect(mine);"),
    '<!-- given: declare const other: string; -->',
    block('await connect(other);'),
    block('tenants: [...]', 'ts fragment'),
  );

  expect(count).toBe(3);
});

test('an example that does not compile is reported with its line in the page', () => {
  expect(() => check('# Title', block('await connect(url);'), block('await connect(5);'))).toThrow(
    'page.md#2.ts(8,15)',
  );
});
