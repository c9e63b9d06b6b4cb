import type { Command } from 'commander';
import { adminTokens } from '../terminal/admin-tokens';
import type { Cli } from '../terminal/cli';
import { wholeNumber } from '../terminal/option-values';

interface Options {
  port: number;
  host: string;
  readOnly?: boolean;
}

export function admin(program: Command, cli: Cli): void {
  program
    .command('admin')
    .description('serve the admin until stopped; its token is TENON_ADMIN_TOKEN, or else a new one')
    .argument('[url]', 'one database, in place of the config file')
    .option('--port <port>', 'where to listen; 0 takes any that is free', wholeNumber(0, 65_535), 3000)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--read-only', 'let nobody change anything')
    .action(async (target: string | undefined, { host, ...options }: Options) => {
      const { startAdmin } = await import('@tenon/admin');
      const { linkTo, ...tokens } = adminTokens(cli.output);
      // It shares its config with the application, and would show up among that one's processes.
      const orm = await cli.orm({ ...(await cli.options(target)), profiler: false });
      // An empty address, as from a variable that is not set, would mean every one.
      const running = await startAdmin(orm, { ...options, ...tokens, host: host || undefined });
      cli.onClose(() => running.close());
      const link = linkTo(running.url);
      cli.output.result({ url: running.url, link }, () => `The admin is at ${link}`);
      await cli.signals.untilStopped();
    });
}
