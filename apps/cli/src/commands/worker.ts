import type { Command } from 'commander';
import type { Cli } from '../terminal/cli';
import { wholeNumber } from '../terminal/option-values';

interface Options {
  concurrency: number;
  checkEvery: number;
  takeOverAfter: number;
}

export function worker(program: Command, cli: Cli): void {
  program
    .command('worker')
    .description('take jobs from Redis until stopped')
    .option('--concurrency <jobs>', 'jobs at once on each server, over all workers', wholeNumber(1, 1000), 4)
    .option(
      '--check-every <seconds>',
      'how often to look for schema changes; 0 never does',
      wholeNumber(0, 604_800),
      300,
    )
    .option('--take-over-after <seconds>', 'how long a silent worker keeps its jobs', wholeNumber(1, 3600), 30)
    .action(async (options: Options) => {
      const { startWorker } = await import('@tenon/worker');
      const running = await startWorker(await cli.orm(), { ...options, log: (line) => cli.output.say(line) });
      await cli.signals.untilStopped();
      const tally = await running.stop();
      cli.output.result(tally, () => `The worker has stopped: ${tally.completed} completed, ${tally.failed} failed.`);
    });
}
