import { EventEmitter } from 'node:events';
import type { Invocation } from '../history';
import type { ApplicationOptions } from '../worker/application';
import type { Commands } from '../worker/commands';
import { persist } from './persist';
import { WorkerProcess } from './worker-process';

/** A process under supervision: when it is killed, another takes its place and opens the same application. */
export class Worker extends EventEmitter<{ log: [Invocation]; incident: [string] }> {
  #process: WorkerProcess;
  #options?: ApplicationOptions;
  #opened: Promise<void> = Promise.resolve();

  constructor(private readonly tenonFolder: string) {
    super();
    this.#process = this.#spawn();
  }

  open(options: ApplicationOptions): Promise<void> {
    this.#options = options;
    return (this.#opened = this.#open());
  }

  async call<Name extends keyof Commands>(command: Name, ...args: Parameters<Commands[Name]>): Promise<void> {
    await this.#opened;
    await this.#process.call(command, ...args);
  }

  restart(): Promise<void> {
    return (this.#opened = this.#process.kill().then(() => this.#open()));
  }

  freeze(): void {
    this.#process.freeze();
  }

  thaw(): void {
    this.#process.thaw();
  }

  stop(): Promise<void> {
    return this.#process.kill();
  }

  #open(): Promise<void> {
    if (this.#process.hasEnded) this.#process = this.#spawn();
    return persist(() => this.#process.call('open', this.#options!));
  }

  #spawn(): WorkerProcess {
    return new WorkerProcess(this.tenonFolder)
      .on('log', (invocation) => this.emit('log', invocation))
      .on('incident', (incident) => this.emit('incident', incident));
  }
}
