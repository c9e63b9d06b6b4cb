import { CHECKOUT } from '@tenon/testing/standalone';
import type { Cluster, ClusterOptions } from './cluster/cluster';
import { canBefall, FAULTS } from './nemesis';
import { generatePlan } from './plan/generate-plan';
import { Random } from './plan/random';
import { formatAnomalies } from './report/format-round';
import { printFailure } from './report/print-failure';
import { Tally } from './report/tally';
import { type Round, runRound } from './round/run-round';
import { shrink } from './shrink/shrink';

export interface TortureOptions extends ClusterOptions {
  readonly seed: number;
  /** No round begins after this long. There is always one. */
  readonly minutes: number;
  /** In each round. */
  readonly programs: number;
  /** The names of those that may be injected. */
  readonly faults: readonly string[];
  readonly shrinkSeconds: number;
}

/** Runs rounds until one fails or the time is up, and resolves to whether all passed. */
export async function torture(cluster: Cluster, options: TortureOptions): Promise<boolean> {
  const { engine } = cluster;
  const faults = FAULTS.filter((fault) => options.faults.includes(fault.name) && canBefall(engine, fault));
  const isTimeUp = timeLimit(options.minutes * 60);
  const tally = new Tally();

  let seed = options.seed - 1;
  let round: Round;
  do {
    seed++;
    const startedAt = Date.now();
    round = await runRound(
      cluster,
      generatePlan(new Random(seed), { ...options, placements: engine.placements, faults }),
    );
    tally.add(round.history);
    console.log(`${engine.name}, seed ${seed}: ${summarize(round, Date.now() - startedAt)}`);
  } while (round.anomalies.length === 0 && !isTimeUp());
  console.log(['', ...tally.format()].join('\n'));

  if (round.anomalies.length > 0) {
    console.log([`\nSeed ${seed} failed:`, ...formatAnomalies(round.anomalies)].join('\n'));
    console.log(`\nTo run it again: ${commandFor(options, seed)}\nShrinking for up to ${options.shrinkSeconds} s.`);
    printFailure(await shrink(round, (plan) => runRound(cluster, plan), timeLimit(options.shrinkSeconds)));
    return false;
  }
  const broken = tally.neverSucceeded();
  if (broken.length > 0) console.log(`\nThese never succeeded: ${broken.join(', ')}.`);
  return broken.length === 0;
}

function timeLimit(seconds: number): () => boolean {
  const deadline = Date.now() + seconds * 1000;
  return () => Date.now() >= deadline;
}

function summarize({ history, anomalies }: Round, elapsed: number): string {
  const { invocations, faults } = history;
  const succeeded = invocations.filter(({ outcome }) => outcome === 'ok').length;
  const counts = `${succeeded} of ${invocations.length} steps ok, ${faults.length} faults, ${(elapsed / 1000).toFixed(1)} s`;
  return `${anomalies.length > 0 ? 'FAILED' : 'passed'} (${counts})`;
}

/** Names every option that the round depends on. */
function commandFor({ engine, programs, workers, faults, tenon }: TortureOptions, seed: number): string {
  return [
    `npm run torture -- --engine ${engine} --seed ${seed} --minutes 0 --programs ${programs} --workers ${workers}`,
    ...(faults.length < FAULTS.length ? [`--faults ${faults.join(' ') || 'none'}`] : []),
    ...(tenon === CHECKOUT ? [] : [`--tenon ${tenon}`]),
  ].join(' ');
}
