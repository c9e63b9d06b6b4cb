import { setTimeout as sleep } from 'node:timers/promises';
import { now } from '../history';
import type { PlannedFault } from '../plan/plan';
import type { Recorder } from '../round/recorder';
import { faultNamed } from '.';
import type { Fault, Victims } from './fault';

const LONGEST_PAUSE = 500;

/** Injects a round's faults while its programs run. */
export class Nemesis {
  readonly #queues = new Map<Fault['target'], Promise<void>>();
  /** The turns that faults are waiting for. */
  readonly #waiting = new Set<Promise<void>>();

  constructor(
    private readonly victims: Victims,
    private readonly recorder: Recorder,
  ) {}

  /** Resolves when the next program should start. */
  async pace(): Promise<void> {
    // Without this, programs would be over before the faults that were planned among them had begun.
    if (this.#waiting.size > 0) await Promise.race([Promise.all(this.#waiting), sleep(LONGEST_PAUSE)]);
    // And without this, they would all fail in a moment.
    await this.doneWith('server');
  }

  begin(planned: PlannedFault): void {
    const fault = faultNamed(planned.name);
    const turn = this.doneWith(fault.target);
    this.#waiting.add(turn);
    const injected = turn.then(() => {
      this.#waiting.delete(turn);
      return this.#inject(fault, planned);
    });
    this.#queues.set(fault.target, injected.catch(this.recorder.recordError));
  }

  /** Resolves when the faults so far with this target are over. */
  doneWith(target: Fault['target']): Promise<void> {
    return this.#queues.get(target) ?? Promise.resolve();
  }

  async healed(): Promise<void> {
    await Promise.all(this.#queues.values());
  }

  async #inject(fault: Fault, planned: PlannedFault): Promise<void> {
    const injected = { ...planned, invokedAt: now(), tookEffect: true };
    this.recorder.faults.push(injected);
    injected.tookEffect = (await fault.inject(this.victims, planned.args)) !== false;
  }
}
