import { setTimeout as sleep } from 'node:timers/promises';
import { didYouMean, invalidConfig, quoted, TenonError } from '@tenon/errors';
import type { RunnerHost } from '@tenon/jobs';
import type { Delegate, MigrateOptions } from '@tenon/orm';
import type { Command } from 'commander';
import type { Cli } from '../../terminal/cli';
import { repeated, wholeNumber } from '../../terminal/option-values';
import { type FleetAction, reportText } from './report-text';

interface Options extends Omit<MigrateOptions, 'tenants'> {
  tenant?: string[];
  queue?: boolean;
  patience: number;
}

const MOST = 2 ** 31 - 1;

export function fleetCommands(parent: Command, cli: Cli): void {
  const add = (action: FleetAction, command: Command): Command =>
    command
      .option('-t, --tenant <id>', 'only this tenant; may be repeated', repeated)
      .option('--dry-run', 'show what would be done, and change nothing')
      .option('--canary <id>', 'the tenant that goes first (default: the first)')
      .option('--no-canary', 'let no tenant go first')
      .option('--concurrency <tenants>', 'tenants at once on each server (default: 4)', wholeNumber(1, 1000))
      .option('--max-failures <count>', 'begin no more after this many have failed (default: 10)', wholeNumber(1, MOST))
      .option('--lock-timeout <ms>', 'how long to wait for a table in use (default: 3000)', wholeNumber(1, MOST))
      .option('--wait-timeout <ms>', 'how long to wait for another run (default: 60000)', wholeNumber(0, MOST))
      .option('--queue', 'hand the work to the workers, and wait for them')
      .option(
        '--patience <seconds>',
        'with --queue: how long to wait while no worker listens',
        wholeNumber(0, 86_400),
        10,
      )
      .action((options: Options) => perform(cli, action, options));

  add('run', parent.command('up', { isDefault: true }))
    .description('apply pending migrations; `tenon migrate` alone does this')
    .option('--to <migration>', 'stop after the migration with this number or name')
    .allowExcessArguments()
    .hook('preAction', ({ args: [word] }) => {
      if (word === undefined) return;
      const hint = didYouMean(
        word,
        parent.commands.map((command) => command.name()),
      );
      throw invalidConfig(`migrate has no command ${quoted(word)}.${hint || ' See --help.'}`);
    });
  add('down', parent.command('down'))
    .description('undo the newest migration')
    .option('--to <migration>', 'undo all that came after this one; 0 undoes all');
  add('baseline', parent.command('baseline'))
    .description('mark migrations as applied without running them')
    .option('--to <migration>', 'only up to and including this one');
  add('repair', parent.command('repair'))
    .description('accept migrations that were edited after being applied')
    .option('--restart', 'also forget how far an unfinished migration had got');
}

async function perform(cli: Cli, action: FleetAction, { tenant, queue, patience, ...options }: Options): Promise<void> {
  const { kernelOf, migrateFleet } = await import('@tenon/orm');
  const kernel = kernelOf(await cli.orm());
  const delegate = queue ? await toWorkers(cli, kernel, patience) : undefined;
  const bar = await cli.output.progress('Migrating');
  const signal = cli.signals.takeOver();
  signal.addEventListener('abort', () =>
    cli.output.say('Stopping once the tenants that have begun are done. Signal again to stop now.'),
  );

  const report = await migrateFleet(
    kernel,
    action,
    { ...options, tenants: tenant, signal, onProgress: bar.update },
    delegate,
  );
  cli.output.result(report, () => reportText(report, action, options.dryRun === true));
  if (report.halted || report.tenants.some(({ status }) => status === 'failed'))
    cli.exitCode = cli.signals.exitCode ?? 1;
}

/** A tenant's job is added only when its turn has come, which keeps the canary and the limit on failures in force. */
async function toWorkers(cli: Cli, host: RunnerHost, patience: number): Promise<Delegate> {
  if (!host.redis) throw invalidConfig('--queue needs Redis. Set redis in the config, or leave --queue out.');
  const { openJobRunner } = await import('@tenon/jobs');
  const jobs = openJobRunner(host);
  let warned = false;
  const onNoWorker = (): void => {
    if (!warned) cli.output.say('No worker is listening. Start one with `tenon worker`.');
    warned = true;
  };
  // A job that was left in the queue would migrate its tenant whenever a worker came, with nobody watching.
  const deadline = Date.now() + patience * 1000;
  while (!(await jobs.hasWorker())) {
    onNoWorker();
    if (Date.now() >= deadline) {
      throw new TenonError(
        'CONNECTION_FAILED',
        'No worker is listening, so nothing was queued. Start `tenon worker` with the same config.',
      );
    }
    await sleep(200);
  }
  return async (tenant, task) => {
    const [job] = await jobs.wait<'migrate-tenant'>([await jobs.add('migrate-tenant', { tenant, task })], {
      patience,
      onNoWorker,
    });
    return job!.result ?? { done: [], error: job!.error ?? 'The job failed.' };
  };
}
