import { mkdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Target } from '../contenders/contender';
import { type Listing, TENON } from '../contenders/roster';
import type { Sizes } from '../shop/data';
import { type WorkloadName, workloadOf } from '../shop/workloads';
import type * as EntrantModule from '../workers/entrant';
import type { Turn } from '../workers/entrant';
import type { Bench, Database } from './bench';
import type { Worker } from './worker';

const TURN_MS = 60;
const WARM_UP = { turns: 10, turnMs: 150, mostMs: 1500 };
const PROFILE_MS = 3000;
export const ROUNDS = 11;

export interface Entrant {
  readonly listing: Listing;
  readonly worker: Worker<typeof EntrantModule>;
  readonly database: Database;
  readonly sizes: Sizes;
}

export async function enter(
  bench: Bench,
  listing: Listing,
  database: Database,
  { sizes = bench.sizes, ...target }: Partial<Target> & { sizes?: Sizes } = {},
): Promise<Entrant> {
  const worker = bench.worker<typeof EntrantModule>('entrant', `${listing.label} on ${database.engine}`);
  await worker.call('open', listing.file, { engine: database.engine, url: database.url, ...target }, sizes);
  return { listing, worker, database, sizes };
}

/** Checks what `calls` calls of a workload wrote, and undoes it. */
export async function settle({ worker, database, sizes }: Entrant, name: WorkloadName, calls: number): Promise<void> {
  await workloadOf(name, sizes)
    .settle?.(database, calls)
    .catch((error: Error) => {
      throw new Error(`${worker.label} stored the wrong rows in "${name}": ${error.message}`);
    });
}

async function takeTurn(entrant: Entrant, name: WorkloadName, lengthMs: number): Promise<Turn> {
  const turn = await entrant.worker.call('turn', name, lengthMs);
  await settle(entrant, name, turn.calls);
  return turn;
}

async function warmUp(entrant: Entrant, name: WorkloadName): Promise<void> {
  for (let [turns, ms] = [0, 0]; turns < WARM_UP.turns && ms < WARM_UP.mostMs; turns++) {
    ms += (await takeTurn(entrant, name, WARM_UP.turnMs)).ms;
  }
}

async function profile(entrant: Entrant, name: WorkloadName, folder: string): Promise<void> {
  const file = resolve(folder, `${entrant.database.engine}-${name}.cpuprofile`);
  await mkdir(folder, { recursive: true });
  await entrant.worker.call('startProfile');
  for (const end = performance.now() + PROFILE_MS; performance.now() < end;) await takeTurn(entrant, name, 250);
  await entrant.worker.call('stopProfile', file);
  console.error(`Wrote ${file}`);
}

/** Each entrant's turns. One runs at a time, and each round starts with another, so that a busy spell slows all alike. */
export async function race(
  { options }: Bench,
  entrants: Entrant[],
  name: WorkloadName,
  usualRounds = ROUNDS,
): Promise<Turn[][]> {
  const turns = entrants.map((): Turn[] => []);
  if (!options.smoke) for (const entrant of entrants) await warmUp(entrant, name);
  for (let round = 0; round < (options.rounds ?? (options.smoke ? 1 : usualRounds)); round++) {
    for (const place of entrants.keys()) {
      const at = (place + round) % entrants.length;
      turns[at]!.push(await takeTurn(entrants[at]!, name, options.smoke ? 0 : TURN_MS));
    }
  }
  const tenon = entrants.find(({ listing }) => listing === TENON);
  if (tenon && options.profile) await profile(tenon, name, options.profile);
  return turns;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

const perCall = ({ ms, calls }: Turn): number => ms / calls;

export const medianMs = (turns: Turn[]): number => median(turns.map(perCall));

/** Turns are compared within their round, where both met the same machine. */
export const medianRatio = (turns: Turn[], base: Turn[]): number =>
  median(turns.map((turn, round) => perCall(turn) / perCall(base[round]!)));
