import { type Command, Option } from 'commander';
import type { DemoOptions } from '../demo/run-demo';
import type { Cli } from '../terminal/cli';
import { wholeNumber } from '../terminal/option-values';

export function demo(program: Command, cli: Cli): void {
  program
    .command('demo')
    .description('run a sample shop, its admin and its jobs, with no server to set up')
    .option('--port <port>', "the admin's port; 0 takes any that is free", wholeNumber(0, 65_535), 3000)
    .option('--shop-port <port>', "the shop's port (default: any that is free)", wholeNumber(0, 65_535))
    .addOption(new Option('--redis <url>', 'keep the cache, jobs and profiles in this Redis').env('TENON_REDIS_URL'))
    .option('--no-traffic', 'send the shop no requests')
    .action(async (options: DemoOptions) => {
      const { runDemo } = await import('../demo/run-demo');
      await runDemo(cli, options);
    });
}
