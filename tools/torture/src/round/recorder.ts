import type { Worker } from '../cluster/worker';
import type { History, InjectedFault, Invocation } from '../history';

/** Collects the history of one round. */
export class Recorder {
  readonly faults: InjectedFault[] = [];
  readonly incidents: string[] = [];
  /** A worker logs an invocation several times as it proceeds. The last word counts. */
  readonly #invocations = new Map<string, Invocation>();

  constructor(private readonly workers: readonly Worker[]) {
    for (const worker of workers) {
      worker.on('log', (invocation) => this.#invocations.set(`${invocation.program}.${invocation.index}`, invocation));
      worker.on('incident', (incident) => this.incidents.push(incident));
    }
  }

  readonly recordError = (error: unknown): void => {
    this.incidents.push(error instanceof Error ? error.message : String(error));
  };

  stop(): History {
    for (const worker of this.workers) worker.removeAllListeners();
    const invocations = [...this.#invocations.values()].sort((a, b) => a.invokedAt - b.invokedAt);
    return { invocations, faults: this.faults, incidents: this.incidents };
  }
}
