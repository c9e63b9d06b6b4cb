import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { invalidConfig } from '@tenon/errors';
import { Command, CommanderError } from 'commander';
import { COMMANDS } from './commands';
import { Cli } from './terminal/cli';
import { Output } from './terminal/output';
import { StopSignals } from './terminal/stop-signals';

/** Runs one command line, and returns its exit code. */
export async function run(args: readonly string[]): Promise<number> {
  // Known before parsing, since a mistake in the arguments is reported as JSON too.
  const output = new Output(args.includes('--json'));
  const signals = new StopSignals();
  const program = createProgram();
  const cli = new Cli(output, signals, () => program.opts<{ config?: string }>().config);
  for (const register of COMMANDS) register(program, cli);

  try {
    await Promise.race([program.parseAsync(args, { from: 'user' }), signals.interrupted]);
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return 0;
    output.error(error instanceof CommanderError ? usageError(error) : error);
    cli.exitCode = signals.exitCode ?? 1;
  }
  await cli.close();
  return cli.exitCode;
}

function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(join(__dirname, '../../../../package.json'), 'utf8')) as {
    version: string;
  };
  return new Command('tenon')
    .description('Looks after the databases of a multi-tenant application.')
    .version(version)
    .option('-c, --config <file>', "createOrm's options (default: tenon.config.{ts,js,mjs,json,ini})")
    .option('--json', 'print one JSON document on standard output')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => undefined })
    .exitOverride();
}

function usageError({ code, message }: CommanderError): Error {
  if (code === 'commander.help') return invalidConfig('Name one of the commands.');
  const problem = message.replace(/^error: /, '').replace(/\n\((.*)\)/, '. $1');
  return invalidConfig(
    `${problem.replace(/^./, (first) => first.toUpperCase()).replace(/(?<![.?])$/, '.')} See --help.`,
  );
}
