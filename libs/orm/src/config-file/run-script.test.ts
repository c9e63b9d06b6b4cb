import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtProduct, CHECKOUT } from '@tenon/testing';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith, optionsOf, refusalOf } from './test-support/config-folder';

test('decorators on classes and fields run as they do under TypeScript', async () => {
  const { seen, models } = (await optionsOf({
    'tsconfig.json': '{ "compilerOptions": { "paths": { "@app/*": ["./*"] } } }',
    'mark.ts': `
      export const seen: string[] = [];
      export const Mark = (label: string) => (target: any, key?: string) =>
        void seen.push([label, key ? target.constructor.name : target.name, key].join(' ').trim());`,
    'models.ts': `
      import { Mark } from '@app/mark';
      @Mark('table') export class Invoice {
        @Mark('outer') @Mark('inner') line?: Line;
        @Mark('column') declare total: string;
        @Mark('column') status = 'open';
      }
      export class Line { @Mark('column') invoice!: Invoice; }`,
    'tenon.config.ts': `
      import { seen } from './mark';
      import { Invoice, Line } from './models';
      export default { seen, models: [Invoice, Line] };`,
  })) as { seen: string[]; models: [new () => object] };

  expect(seen).toEqual([
    'inner Invoice line',
    'outer Invoice line',
    'column Invoice total',
    'column Invoice status',
    'table Invoice',
    'column Line invoice',
  ]);
  expect({ ...new models[0]() }).toEqual({ status: 'open' });
});

test('code finds the variables of .env in the environment', async () => {
  onTestFinished(() => void delete process.env.SHOP_SCRIPT_URL);
  const options = await optionsOf({
    '.env': 'SHOP_SCRIPT_URL=mysql://db/shop\nPATH=nowhere',
    'tenon.config.js': 'module.exports = () => ({ url: process.env.SHOP_SCRIPT_URL });',
  });

  expect(options).toEqual({ url: 'mysql://db/shop' });
  expect(process.env.PATH).not.toBe('nowhere');
});

test.each([
  ["export default {\npassword: 's3cret' oops };", /Unexpected token.*tenon\.config\.ts:2\)$/],
  ["const password = 's3cret';\nexport default { url: missing() };", /missing is not defined .*tenon\.config\.ts:2\)$/],
  ["export default new URL('postgres://app:s3cret@db:port');", /Invalid URL/],
  ["throw new Error('No way to postgres://app:s3cret@db');", /app:\*\*\*@db/],
  ["const password = 's3cret';", /exports no options/],
  ["export default 's3cret';", /not a string/],
  ['export default () => {};', /not undefined/],
])('%j is refused with its cause', async (source, message) => {
  expect(await refusalOf({ 'tenon.config.ts': source })).toMatch(message);
});

test('a config that imports Tenon gets the copy that is running, in a folder that has none installed', async () => {
  const { folder } = await builtProduct();
  const installed = folderWith({});
  cpSync(join(folder, 'libs'), join(installed, 'libs'), { recursive: true });
  symlinkSync(join(CHECKOUT, 'node_modules'), join(installed, 'node_modules'));
  mkdirSync(join(installed, 'libs/public-api/src'), { recursive: true });
  writeFileSync(join(installed, 'libs/public-api/src/index.js'), 'exports.mark = Symbol();');
  const project = folderWith({
    'a.ts': "import { mark } from 'tenon-orm'; export default { mark };",
    'b.mjs': "export { default } from './nested.mjs';",
    'c.js': "module.exports = require('./nested.js');",
    'nested.mjs': "import { mark } from 'tenon-orm'; export default { mark };",
    'nested.js': "module.exports = { mark: require('tenon-orm').mark };",
  });
  const program = `
    const { mark } = require('./libs/public-api/src');
    const { loadConfig } = require('./libs/orm/src/config-file');
    Promise.all(['a.ts', 'b.mjs', 'c.js'].map((file) => loadConfig(file, { cwd: process.argv[1] })))
      .then((configs) => console.log(configs.map(({ options }) => options.mark === mark).join()));`;

  const printed = execFileSync(process.execPath, ['-e', program, project], { cwd: installed, encoding: 'utf8' });
  expect(printed).toBe('true,true,true\n');
});
