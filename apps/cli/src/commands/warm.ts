import { invalidConfig } from '@tenon/errors';
import type { JobInfo, JobResult, RunnerHost } from '@tenon/jobs';
import type { MetadataOptions } from '@tenon/orm';
import type { RedisLink } from '@tenon/redis';
import type { Tenant } from '@tenon/tenancy';
import type { Command } from 'commander';
import { someTenants } from '../terminal/chosen-tenants';
import type { Cli } from '../terminal/cli';
import { repeated, wholeNumber } from '../terminal/option-values';
import { counted, textTable } from '../terminal/text-table';
import { waitForJobs } from './wait-for-jobs';

interface Options {
  tenant?: string[];
  queue?: boolean;
  patience: number;
}

interface Outcome {
  readonly id: string | null;
  readonly status: 'ok' | 'failed' | 'skipped';
  readonly fingerprint: string | null;
  readonly error?: string;
}

export function warm(program: Command, cli: Cli): void {
  program
    .command('warm')
    .description("read tenants' schemas into the metadata cache")
    .option('-t, --tenant <id>', 'only this tenant; may be repeated', repeated)
    .option('--queue', 'hand the work to the workers, and wait for them')
    .option(
      '--patience <seconds>',
      'with --queue: how long to wait while no worker listens',
      wholeNumber(0, 86_400),
      10,
    )
    .action(async (options: Options) => {
      const { kernelOf } = await import('@tenon/orm');
      const kernel = kernelOf(await cli.orm());
      await checkStore(cli, kernel.redis, kernel.settings.metadata, options);
      const tenants = await warmTenants(cli, kernel, options);
      cli.output.result({ tenants }, () => summary(tenants));
      if (tenants.some(({ status }) => status === 'failed')) cli.exitCode = 1;
    });
}

/**
 * The cache tolerates an unreachable store, so check the store first. Otherwise warming would report a useless success.
 */
async function checkStore(
  cli: Cli,
  redis: RedisLink | undefined,
  metadata: MetadataOptions | undefined,
  { queue }: Options,
): Promise<void> {
  if (queue && !redis) throw invalidConfig('--queue needs Redis. Set redis in the config, or leave --queue out.');
  const store = metadata?.store ?? (redis ? 'redis' : 'memory');
  if (store === 'redis') await redis?.runOrFail((client) => client.ping());
  if (store === 'memory') {
    cli.output.say('The cache is in memory, and ends with this command. Set redis or metadata.store to keep it.');
  }
}

async function warmTenants(cli: Cli, host: RunnerHost, options: Options): Promise<Outcome[]> {
  const { InProcessRunner, openJobRunner } = await import('@tenon/jobs');
  const jobs = options.queue ? openJobRunner(host) : new InProcessRunner(host, { attempts: 1 });
  const tenants = await someTenants(host, options.tenant);
  const isWanted = ({ info }: Tenant): boolean =>
    options.tenant !== undefined || (info?.status ?? 'active') === 'active';

  // Tenants in shared tables have one schema between them.
  const places = [...new Map(tenants.filter(isWanted).map((tenant) => [tenant.location, tenant])).values()];
  const ids = await jobs.addAll(
    'warm-tenant',
    places.map(({ id }) => ({ tenant: id })),
  );
  const ended = await waitForJobs<'warm-tenant'>(cli, jobs, ids, 'Warming', options.patience);
  const byLocation = new Map(places.map(({ location }, at) => [location, ended[at]!]));
  return tenants.map((tenant) => outcomeOf(tenant, isWanted(tenant) ? byLocation.get(tenant.location) : undefined));
}

function outcomeOf(tenant: Tenant, job: JobInfo<JobResult<'warm-tenant'>> | undefined): Outcome {
  const id = tenant.id ?? null;
  if (!job) return { id, status: 'skipped', fingerprint: null };
  if (job.result) return { id, status: 'ok', fingerprint: job.result.fingerprint };
  return { id, status: 'failed', fingerprint: null, error: job.error };
}

function summary(outcomes: readonly Outcome[]): string {
  const having = (wanted: Outcome['status']): Outcome[] => outcomes.filter(({ status }) => status === wanted);
  const [warmed, failed, skipped] = [having('ok'), having('failed'), having('skipped')];
  const schemas = new Set(warmed.map(({ fingerprint }) => fingerprint)).size;
  const parts = [
    `Warmed ${counted(warmed.length, outcomes[0]?.id === null ? 'database' : 'tenant')} with ${counted(schemas, 'schema')}`,
    failed.length > 0 && `${failed.length} failed`,
    skipped.length > 0 && `${skipped.length} skipped as not active`,
  ];
  const failures = textTable(failed.map(({ id, error }) => [id ?? '', error]));
  return [failures, `${parts.filter(Boolean).join('; ')}.`].filter(Boolean).join('\n');
}
