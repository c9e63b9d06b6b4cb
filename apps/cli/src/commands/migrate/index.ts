import type { Command } from 'commander';
import type { Cli } from '../../terminal/cli';
import { fileCommands } from './file-commands';
import { fleetCommands } from './fleet-commands';
import { statusCommand } from './status-command';

export function migrate(program: Command, cli: Cli): void {
  const parent = program.command('migrate').description('apply pending migrations to every tenant, and more');
  for (const register of [fleetCommands, statusCommand, fileCommands]) register(parent, cli);
}
