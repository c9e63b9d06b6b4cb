import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { checkExamples } from './docs/check-examples';
import { script } from './run';
import { CHECKOUT, FIXTURES } from './workspace';

script(() => {
  const named = process.argv.slice(2);
  const docs = readdirSync(join(CHECKOUT, 'docs')).filter((name) => name.endsWith('.md'));
  const pages = named.length > 0 ? named : ['README.md', ...docs.map((name) => `docs/${name}`)];
  const count = checkExamples(CHECKOUT, pages, join(FIXTURES, 'docs-prelude.ts'));
  console.log(`${count} examples in ${pages.length} pages compile.`);
});
