import { execSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { CHECKOUT } from '@tenon/testing/standalone';
import { Command, InvalidArgumentError, Option } from 'commander';
import { withCluster } from './cluster/cluster';
import { ENGINE_NAMES } from './cluster/engine';
import { FAULTS } from './nemesis';
import { torture, type TortureOptions } from './torture';

const FAULT_NAMES = FAULTS.map(({ name }) => name);

function atLeast(min: number, { whole = true } = {}): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (value >= min && (whole ? Number.isSafeInteger(value) : Number.isFinite(value))) return value;
    throw new InvalidArgumentError(`Give a ${whole ? 'whole ' : ''}number from ${min} up.`);
  };
}

const command = new Command('npm run torture --')
  .description('Runs random programs against Tenon while things break, and checks what they were told.')
  .addOption(new Option('--engine <name>', 'the database').choices(ENGINE_NAMES).default('postgres'))
  .option('--minutes <n>', 'how long to go on starting rounds; 0 runs one', atLeast(0, { whole: false }), 1)
  .option('--seed <n>', 'of the first round; each round takes the next', atLeast(0), randomInt(1e9))
  .option('--programs <n>', 'in each round', atLeast(20), 400)
  .option('--workers <n>', 'processes that run programs', atLeast(1), 3)
  .addOption(new Option('--faults <names...>', 'inject only these').choices([...FAULT_NAMES, 'none']))
  .option('--shrink-seconds <n>', 'how long to look for a shorter history', atLeast(0), 180)
  .option('--tenon <folder>', 'test another build: a built checkout, or a project that has tenon-orm installed');

type Given = Omit<TortureOptions, 'tenon' | 'faults'> & { tenon?: string; faults?: string[] };

function readOptions(): TortureOptions {
  const given = command.parse().opts<Given>();
  // npm runs a script in the package's folder, and says where it was called from.
  const tenon = resolve(process.env.INIT_CWD ?? '.', given.tenon ?? CHECKOUT);
  if (!given.tenon) execSync('npm run --silent build:quick', { cwd: CHECKOUT, stdio: 'inherit' });
  try {
    createRequire(join(tenon, 'package.json')).resolve('tenon-orm');
  } catch {
    command.error(`There is no built tenon-orm in ${tenon}. If it is a checkout, run "npm run build:quick" there.`);
  }
  return { ...given, tenon, faults: FAULT_NAMES.filter((name) => given.faults?.includes(name) ?? true) };
}

async function main(): Promise<number> {
  const options = readOptions();
  const interruption = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]).then(() => undefined);
  const passed = await withCluster(options, (cluster) => Promise.race([torture(cluster, options), interruption]));
  console.log(passed === undefined ? 'Interrupted.' : passed ? 'Passed.' : 'Failed.');
  return passed ? 0 : 1;
}

// An interrupted round is left running, and would keep the process alive.
void main().then((status) => process.stdout.write('', () => process.exit(status)));
