import type { AddTenantOptions, RowSecurityReport } from '@tenon/orm';
import type { Placement, TenantInfo } from '@tenon/tenancy';
import type { Command } from 'commander';
import type { Cli } from '../terminal/cli';
import { counted, printable, textTable } from '../terminal/text-table';

export function tenant(program: Command, cli: Cli): void {
  const { output } = cli;
  const command = program.command('tenant').description('manage the tenant registry');

  command
    .command('add')
    .description('register a tenant, create its database or schema if that is missing, migrate it and warm it')
    .argument('<id>')
    .option('--server <name>', "one of the config's servers; needless where there is only one")
    .option('--database <name>', "a database of the server, or a file in the server's folder")
    .option('--schema <name>', 'a schema of that database')
    .option('--shared', 'its rows share tables with other tenants')
    .option('--create', 'create what is missing (the default)')
    .option('--no-create', 'refuse a database or a schema that is missing')
    .option('--no-migrate', 'apply no migrations, as for a database that is to get a baseline')
    .action(async (id: string, { create, migrate, ...place }: Omit<Placement, 'id'> & AddTenantOptions) => {
      const added = await (await cli.orm()).tenants.add({ id, ...place }, { create, migrate });
      output.result(added, () => `Added ${id} on ${added.server}, in ${describePlace(added)}.`);
    });

  command
    .command('list')
    .description('list the tenants, with their places and statuses')
    .action(async () => {
      const tenants = await (await cli.orm()).tenants.list();
      const rows = tenants.map((each) => [each.id, each.status, each.server, describePlace(each)]);
      const table = (): string => textTable([['ID', 'STATUS', 'SERVER', 'PLACE'], ...rows]);
      output.result({ tenants }, () => (rows.length === 0 ? 'There are no tenants.' : table()));
    });

  command
    .command('suspend')
    .description("refuse a tenant's requests")
    .argument('<id>')
    .action(async (id: string) => output.result(await (await cli.orm()).tenants.suspend(id), () => `Suspended ${id}.`));

  command
    .command('resume')
    .description('serve a suspended tenant again')
    .argument('<id>')
    .action(async (id: string) => output.result(await (await cli.orm()).tenants.resume(id), () => `Resumed ${id}.`));

  command
    .command('remove')
    .description('take a tenant out of the registry, and keep its data')
    .argument('<id>')
    .option('--drop', 'destroy its data too: its database, its schema, or its rows in shared tables')
    .action(async (id: string, { drop = false }: { drop?: boolean }) => {
      await (await cli.orm()).tenants.remove(id, { drop });
      output.result({ id, dropped: drop }, () => `Removed ${id}, and ${drop ? 'dropped' : 'kept'} its data.`);
    });

  command
    .command('secure')
    .description('give shared tables their row-level security policies; exits 1 if raw SQL can get past them')
    .argument('[id]', "only this tenant's tables")
    .option('--check', 'only report')
    .action(async (id: string | undefined, { check }: { check?: boolean }) => {
      const { tenants } = await cli.orm();
      const places = await (check ? tenants.checkRowSecurity(id) : tenants.enableRowSecurity(id));
      output.result({ places }, () => places.map(describeSecurity).join('\n'));
      if (places.some(({ problems }) => problems.length > 0)) cli.exitCode = 1;
    });
}

function describePlace({ database, schema, shared }: Pick<TenantInfo, 'database' | 'schema' | 'shared'>): string {
  const parts = [database ? `database ${database}` : "the server's database", schema && `schema ${schema}`];
  return [...parts, shared && 'shared tables'].filter(Boolean).join(', ');
}

function describeSecurity(report: RowSecurityReport): string {
  const { server, tables, problems } = report;
  const verdict = problems.length === 0 ? 'Raw SQL is held to its tenant.' : 'Raw SQL is refused, because:';
  const heading = `${server}, ${describePlace(report)}: ${counted(tables.length, 'shared table')}. ${verdict}`;
  return [heading, ...problems.map((problem) => `  ${printable(problem)}`)].join('\n');
}
