import type { ModelCheck } from '@tenon/orm';
import type { Command } from 'commander';
import type { Cli } from '../../terminal/cli';
import { counted } from '../../terminal/text-table';
import { saidOf, unreadableLines } from './tenant-lines';

export function check(program: Command, cli: Cli): void {
  program
    .command('check')
    .description("hold the models against every tenant's schema; exits 1 if one lacks what they need")
    .action(async () => {
      const { checkModels, kernelOf } = await import('@tenon/orm');
      const found = await checkModels(kernelOf(await cli.orm()));
      cli.output.result(found, () => checkText(found));
      if (found.problems.length + found.unreadable.length > 0) cli.exitCode = 1;
    });
}

function checkText({ schemas, problems, warnings = [], unreadable }: ModelCheck): string {
  const warned = warnings.length > 0 ? ` and ${counted(warnings.length, 'warning')}` : '';
  return [
    ...problems.map(({ tenants, problem }) => saidOf(tenants, problem)),
    ...warnings.map(({ tenants, problem }) => `Warning: ${saidOf(tenants, problem)}`),
    ...unreadableLines(unreadable),
    `The models were held against ${counted(schemas, 'schema')}: ${counted(problems.length, 'problem')}${warned}.`,
  ].join('\n');
}
