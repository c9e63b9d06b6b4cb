import { now } from '../history';
import type { PlannedFault } from '../plan/plan';
import type { Recorder } from '../round/recorder';
import { faultNamed } from '.';
import type { Fault, Victims } from './fault';

/** Injects a round's faults while its programs run. */
export class Nemesis {
  readonly #queues = new Map<Fault['target'], Promise<void>>();

  constructor(
    private readonly victims: Victims,
    private readonly recorder: Recorder,
  ) {}

  /** Pending while the database server is down. New programs wait for it, or the whole plan would fail in a moment. */
  get outage(): Promise<void> | undefined {
    return this.#queues.get('server');
  }

  begin(planned: PlannedFault): void {
    const fault = faultNamed(planned.name);
    const previous = this.#queues.get(fault.target) ?? Promise.resolve();
    this.#queues.set(fault.target, previous.then(() => this.#inject(fault, planned)).catch(this.recorder.recordError));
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
