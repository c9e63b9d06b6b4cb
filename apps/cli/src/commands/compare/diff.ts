import { existsSync } from 'node:fs';
import { invalidConfig } from '@tenon/errors';
import type { DiffSide, Orm } from '@tenon/orm';
import type { Command } from 'commander';
import type { Cli } from '../../terminal/cli';
import { migrationFolder } from '../migrate/migration-folder';

interface Options {
  allowDataLoss?: boolean;
  save?: string;
}

const isUrl = (text: string): boolean => /^(?:sqlite:|\w+:\/\/)/i.test(text);

/** Opening a missing file would create it, and a mistyped path would look like an empty schema. */
function refuseMissingFile(url: string): void {
  const path = /^sqlite:(?:\/\/)?(?!:memory:)([^?]+)/i.exec(url)?.[1];
  if (path !== undefined && !existsSync(path)) throw invalidConfig(`There is no file ${path}. Check the path.`);
}

export function diff(program: Command, cli: Cli): void {
  program
    .command('diff')
    .description('print the DDL that turns one schema into another')
    .argument('<from>', "a tenant's id, or a database's URL")
    .argument('<to>', 'the same, for the schema that is wanted')
    .option('--allow-data-loss', 'include the statements that can lose data')
    .option('--save <name>', 'save the statements as the next migration')
    .action(async (from: string, to: string, { allowDataLoss, save }: Options, command: Command) => {
      const { diffTenants, kernelOf, writeMigration } = await import('@tenon/orm');
      const { diffScript } = await import('@tenon/schema-diff');
      let configured: Orm | undefined;
      const side = async (given: string): Promise<DiffSide> => {
        refuseMissingFile(given);
        const kernel = kernelOf(isUrl(given) ? await cli.orm({ url: given }) : (configured ??= await cli.orm()));
        return { host: kernel, tenant: (await kernel.tenants(isUrl(given) ? undefined : given))[0]! };
      };
      const found = await diffTenants(await side(from), await side(to), { allowDataLoss });
      const script = diffScript(found);
      if (save !== undefined && found.statements.length === 0 && script !== '') {
        const why = [...found.leftOut, ...found.unexpressed].join('; ');
        throw invalidConfig(
          `There is no statement to save. What differs needs --allow-data-loss or your own SQL: ${why}.`,
        );
      }
      const path =
        save === undefined || script === ''
          ? null
          : await writeMigration(await migrationFolder(cli, command), save, `${found.engine}.sql`, script);
      cli.output.result({ ...found, path }, () => script.trimEnd() || '-- The schemas are the same.');
      if (path) cli.output.say(`Saved as ${path}. Tenants that have these changes need \`tenon migrate baseline\`.`);
      if (found.leftOut.length > 0)
        cli.output.say('Changes that can lose data were left out. --allow-data-loss includes them.');
    });
}
