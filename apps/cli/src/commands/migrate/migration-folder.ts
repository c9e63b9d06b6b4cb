import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { Cli } from '../../terminal/cli';

/** For commands that only write a file, and so need no config. */
export async function migrationFolder(cli: Cli, command: Command): Promise<string> {
  const { configFilesIn } = await import('@tenon/orm');
  const hasConfig =
    command.optsWithGlobals<{ config?: string }>().config !== undefined || configFilesIn('.').length > 0;
  return hasConfig ? (await cli.options()).migrations : resolve('migrations');
}
