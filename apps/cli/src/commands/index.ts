import type { Command } from 'commander';
import type { Cli } from '../terminal/cli';
import { admin } from './admin';
import { check } from './compare/check';
import { diff } from './compare/diff';
import { drift } from './compare/drift';
import { demo } from './demo';
import { generate } from './generate/generate';
import { inspect } from './inspect';
import { migrate } from './migrate';
import { query } from './query';
import { tenant } from './tenant';
import { warm } from './warm';
import { worker } from './worker';

/**
 * In the order of the help. All these files load for `tenon --help`, so each imports only types from the libraries,
 * and loads the rest inside its action.
 */
export const COMMANDS: readonly ((program: Command, cli: Cli) => void)[] = [
  demo,
  inspect,
  generate,
  query,
  migrate,
  drift,
  diff,
  check,
  warm,
  worker,
  admin,
  tenant,
];
