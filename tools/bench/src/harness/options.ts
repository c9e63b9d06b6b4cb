import { parseArgs } from 'node:util';
import { type Engine, ENGINES } from '../contenders/contender';
import { ROSTER } from '../contenders/roster';
import { type WorkloadName, WORKLOADS } from '../shop/workloads';

export const SUITES = [
  'rows',
  'latency',
  'graph',
  'describe',
  'scaling',
  'profiler',
  'tenants',
  'connections',
  'schemas',
  'warm-cache',
  'outage',
  'migrations',
] as const;
export type SuiteName = (typeof SUITES)[number];

const CONTENDERS = [...new Set(ROSTER.map(({ name }) => name))];

export const USAGE = `npm run bench -- [OPTIONS]. Lists are separated by commas, and the default is all.

  -s, --suites      ${SUITES.join(', ')}
  -e, --engines     ${ENGINES.join(', ')}
  -c, --contenders  ${CONTENDERS.join(', ')}
  -w, --workloads   ${WORKLOADS.join(', ')}
                    Without --suites, these two select among rows, graph and describe
  -r, --rounds N    Timed turns for each contender
  --profile FOLDER  Writes a CPU profile of Tenon's process for each workload
  --smoke           Tiny sizes and one round: shows that the benchmark works, and measures nothing`;

export interface Options {
  readonly suites: readonly SuiteName[];
  readonly engines: readonly Engine[];
  readonly contenders: readonly string[];
  readonly workloads: readonly WorkloadName[];
  readonly rounds: number | undefined;
  readonly profile: string | undefined;
  readonly smoke: boolean;
  readonly help: boolean;
}

function pick<Name extends string>(kind: string, list: string | undefined, known: readonly Name[]): readonly Name[] {
  const names = list?.split(',') ?? known;
  const unknown = names.find((name) => !known.includes(name as Name));
  if (unknown !== undefined) throw new Error(`There is no ${kind} "${unknown}". Choose from ${known.join(', ')}.`);
  return known.filter((name) => names.includes(name));
}

export function parseOptions(args: string[]): Options {
  const { values } = parseArgs({
    args,
    options: {
      suites: { type: 'string', short: 's' },
      engines: { type: 'string', short: 'e' },
      contenders: { type: 'string', short: 'c' },
      workloads: { type: 'string', short: 'w' },
      rounds: { type: 'string', short: 'r' },
      profile: { type: 'string' },
      smoke: { type: 'boolean', default: false },
      help: { type: 'boolean', short: 'h', default: false },
    },
  });
  if (values.rounds !== undefined && !/^[1-9]\d*$/.test(values.rounds)) {
    throw new Error('--rounds takes a whole number from 1 up.');
  }
  const narrowed = (values.workloads ?? values.contenders) !== undefined;
  return {
    suites: pick('suite', values.suites ?? (narrowed ? 'rows,graph,describe' : undefined), SUITES),
    engines: pick('engine', values.engines, ENGINES),
    contenders: pick('contender', values.contenders, CONTENDERS),
    workloads: pick('workload', values.workloads, WORKLOADS),
    rounds: values.rounds === undefined ? undefined : Number(values.rounds),
    profile: values.profile,
    smoke: values.smoke,
    help: values.help,
  };
}
