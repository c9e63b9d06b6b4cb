import { setTimeout as sleep } from 'node:timers/promises';
import { check } from '../checkers';
import type { Anomaly } from '../checkers/checker';
import type { Cluster } from '../cluster/cluster';
import type { Engine } from '../cluster/engine';
import type { Worker } from '../cluster/worker';
import { CommandFailed } from '../cluster/worker-process';
import type { History } from '../history';
import { Nemesis } from '../nemesis/nemesis';
import type { Plan, Program } from '../plan/plan';
import { Fleet } from './fleet';
import { Recorder } from './recorder';
import { type Snapshot, takeSnapshot } from './snapshot';

const SESSIONS_TIMEOUT = 60_000;

export interface Round {
  readonly plan: Plan;
  readonly history: History;
  readonly anomalies: readonly Anomaly[];
}

/** Carries out a plan on new tenants, checks the result, and drops them. */
export async function runRound(cluster: Cluster, plan: Plan): Promise<Round> {
  const everyone = [cluster.operator, ...cluster.workers];
  const fleet = await Fleet.create(cluster);
  const recorder = new Recorder(everyone);
  let snapshot: Snapshot = new Map();
  try {
    const options = fleet.applicationOptions(plan.settings);
    await Promise.all(everyone.map((worker) => worker.open(options)));
    for (const tenant of plan.tenants) await fleet.add(tenant);
    await runEntries(cluster, fleet, plan, recorder);
    await Promise.all(everyone.map((worker) => worker.call('close')));
    await untilSessionsEnd(cluster.engine);
    snapshot = await takeSnapshot(cluster.engine, fleet);
  } catch (error) {
    recorder.recordError(error);
    await Promise.all(everyone.map((worker) => worker.stop()));
  }
  const history = recorder.stop();
  await fleet.drop();
  return { plan, history, anomalies: check({ history, snapshot }) };
}

async function runEntries(cluster: Cluster, fleet: Fleet, plan: Plan, recorder: Recorder): Promise<void> {
  const nemesis = new Nemesis({ ...cluster, fleet }, recorder);
  const run = async (worker: Worker, program: Program): Promise<void> => {
    // Its tenant may be about to be added. If it is gone, or shrinking left out its adding, the program is skipped.
    if (!fleet.has(program.tenant)) await nemesis.doneWith('fleet');
    if (fleet.has(program.tenant)) await worker.call('run', program).catch(ignoreExit);
  };

  const clients = cluster.workers.flatMap((worker, index) => {
    const queue = plan.entries.filter((entry) => entry.worker === index).values();
    return Array.from({ length: plan.concurrency }, async () => {
      for (const entry of queue) {
        if (entry.kind === 'fault') nemesis.begin(entry);
        else await nemesis.pace().then(() => run(worker, entry));
      }
    });
  });
  await Promise.all(clients.map((client) => client.catch(recorder.recordError)));
  await nemesis.healed();
}

/** When a process ends, what it was doing stays in the history as `info`. */
function ignoreExit(error: unknown): void {
  if (!(error instanceof CommandFailed && error.processExited)) throw error;
}

/** The server may still be running a write whose caller is gone. */
async function untilSessionsEnd(engine: Engine): Promise<void> {
  const deadline = Date.now() + SESSIONS_TIMEOUT;
  while ((await engine.countSessions()) > 0) {
    if (Date.now() > deadline) throw new Error('Connections stayed open after every ORM was closed.');
    await sleep(20);
  }
}
