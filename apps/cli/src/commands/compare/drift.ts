import type { Drift } from '@tenon/orm';
import type { Command } from 'commander';
import type { Cli } from '../../terminal/cli';
import { counted } from '../../terminal/text-table';
import { named, saidOf, unreadableLines } from './tenant-lines';

export function drift(program: Command, cli: Cli): void {
  program
    .command('drift')
    .description('group the tenants by schema, and say how the groups differ; exits 1 if they do')
    .option('--against <tenant>', 'compare with this tenant, and not with the largest group')
    .action(async (options: { against?: string }) => {
      const { findDrift, kernelOf } = await import('@tenon/orm');
      const found = await findDrift(kernelOf(await cli.orm()), options);
      cli.output.result(found, () => driftText(found));
      if (found.unreadable.length > 0 || found.groups.some(({ differences }) => differences.length > 0))
        cli.exitCode = 1;
    });
}

function driftText({ groups, unreadable }: Drift): string {
  const paragraphs = groups.map((group) => {
    const { engine, fingerprint, tenants, differences } = group;
    const peers = groups.filter((other) => other.engine === engine);
    const size = tenants.length === 0 ? 'The database' : counted(tenants.length, 'tenant');
    const heading = `${size} on ${engine}, schema ${fingerprint.slice(0, 8)}`;
    if (peers.length === 1) return `${heading}: no drift.`;
    if (peers[0] === group) return `${heading}, with which the others are compared: ${named(tenants)}`;
    return [heading, ...differences.map((difference) => `  ${saidOf(tenants, difference)}`)].join('\n');
  });
  return (
    [...paragraphs, unreadableLines(unreadable).join('\n')].filter(Boolean).join('\n\n') || 'There are no tenants.'
  );
}
