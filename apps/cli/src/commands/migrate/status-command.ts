import type { MigrationStatus } from '@tenon/orm';
import type { Command } from 'commander';
import type { Cli } from '../../terminal/cli';
import { repeated } from '../../terminal/option-values';
import { textTable } from '../../terminal/text-table';

export function statusCommand(parent: Command, cli: Cli): void {
  parent
    .command('status')
    .description('show what each tenant has and lacks')
    .option('-t, --tenant <id>', 'only this tenant; may be repeated', repeated)
    .option('--check', 'fail if any migration is pending')
    .action(async ({ tenant, check }: { tenant?: string[]; check?: boolean }) => {
      const tenants = await (await cli.orm()).migrations.status({ tenants: tenant });
      const rows = tenants.map((status) => [status.id ?? 'database', status.state, details(status)]);
      cli.output.result({ tenants }, () => textTable(rows) || 'There are no tenants.');
      const accepted = check ? ['current'] : ['current', 'pending', 'unfinished'];
      if (tenants.some(({ state }) => !accepted.includes(state))) cli.exitCode = 1;
    });
}

function details({ applied, pending, edited, unknown, unfinished, error }: MigrationStatus): string {
  if (error !== null) return error;
  const lists = Object.entries({ pending, edited, 'not in the folder': unknown });
  return [
    applied.length > 0 ? `at ${applied.at(-1)}` : 'nothing applied',
    ...lists.flatMap(([label, names]) => (names.length > 0 ? `${label}: ${names.join(', ')}` : [])),
    ...(unfinished ? [unfinished.error ?? `${unfinished.name} is running, or was cut off`] : []),
  ].join('; ');
}
