import { resolve } from 'node:path';
import type { GeneratedFile } from '@tenon/codegen';
import { invalidConfig } from '@tenon/errors';
import { type Command, Option } from 'commander';
import { oneTenant } from '../../terminal/chosen-tenants';
import type { Cli } from '../../terminal/cli';
import { counted, textTable } from '../../terminal/text-table';
import { readFolder, usualImportExtension, writeFolder } from './model-folder';

interface Options {
  readonly out: string;
  readonly tenant?: string;
  readonly check?: boolean;
  readonly importExtension?: 'js' | 'ts' | 'none';
}

type Status = GeneratedFile['status'];

const PENDING: Partial<Record<Status, string>> = { created: 'missing', updated: 'outdated', removed: 'obsolete' };
const OBSTACLES: Partial<Record<Status, string>> = {
  edited: 'has been edited between "#region Generated" and "#endregion". Move your lines out, or empty the region.',
  foreign: 'is in the way: it has no generated region, or is not UTF-8. Move it, or choose another folder.',
};

export function generate(program: Command, cli: Cli): void {
  program
    .command('generate')
    .description('write a typed model for each table and view')
    .argument('[url]', 'a database, in place of the config file')
    .requiredOption('-o, --out <folder>', 'where the models go')
    .option('-t, --tenant <id>', 'the tenant whose schema is read')
    .option('--check', 'write nothing, and fail if the files are out of date')
    .addOption(new Option('--import-extension <extension>', 'how relative imports end').choices(['js', 'ts', 'none']))
    .action(async (url: string | undefined, { out, tenant, check = false, importExtension }: Options) => {
      const [{ kernelOf }, { generateFiles }] = await Promise.all([import('@tenon/orm'), import('@tenon/codegen')]);
      const kernel = kernelOf(await cli.orm(url));
      const snapshot = await kernel.databaseOf(await oneTenant(kernel, tenant)).schema.snapshot();
      const folder = resolve(out);
      const files = generateFiles(snapshot, readFolder(folder), {
        ...kernel.models.settings,
        importExtension: importExtension ? `.${importExtension}`.replace('.none', '') : usualImportExtension(folder),
      });

      const obstacles = files.filter(({ status }) => OBSTACLES[status]);
      if (obstacles.length > 0 && !check) {
        const reasons = obstacles.map(({ name, status }) => `${name} ${OBSTACLES[status]}`);
        throw invalidConfig(`Nothing was written to ${folder}. ${reasons.join(' ')}`);
      }
      const upToDate = !check || files.every(({ status }) => !PENDING[status] && !OBSTACLES[status]);
      if (!check) writeFolder(folder, files);
      if (!upToDate) cli.exitCode = 1;
      cli.output.result({ folder, upToDate, files: files.map(({ name, status }) => ({ name, status })) }, () => {
        const models = counted(snapshot.tables.length + snapshot.views.length, 'model');
        const verdict = upToDate
          ? `${out} is up to date, with ${models}.`
          : `${out} is out of date. Run tenon generate.`;
        const rows = files.filter(({ status }) => status !== 'unchanged').map((file) => describe(file, check));
        return rows.length === 0 ? verdict : `${textTable(rows)}\n\n${verdict}`;
      });
    });
}

function describe({ name, status }: GeneratedFile, check: boolean): string[] {
  const note =
    status === 'orphaned' ? 'has lost its table, and is kept for the code that you added.' : OBSTACLES[status];
  return [(check && PENDING[status]) || status, name, note ?? ''];
}
