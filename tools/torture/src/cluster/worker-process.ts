import { type ChildProcess, fork } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { join } from 'node:path';
import { CHECKOUT } from '@tenon/testing/standalone';
import type { Failure, Invocation } from '../history';
import type { Commands } from '../worker/commands';
import type { Message, Request } from '../worker/protocol';

const JITI = join(CHECKOUT, 'node_modules/jiti/lib/jiti-cli.mjs');
const MAIN = join(__dirname, '../worker/main.ts');
/** Far longer than any fault or lock wait lasts, even on a slow machine. */
const HANG_TIMEOUT = 120_000;
const EXITED: Failure = { code: 'EXITED', message: 'The process ended.' };

export class CommandFailed extends Error {
  constructor(
    command: string,
    readonly failure: Failure,
  ) {
    super(`${command} failed with ${failure.code}: ${failure.message}`);
  }

  get processExited(): boolean {
    return this.failure === EXITED;
  }
}

/** One process that runs Tenon. It reports an `incident` if it hangs, or ends without being killed. */
export class WorkerProcess extends EventEmitter<{ log: [Invocation]; incident: [string] }> {
  readonly #child: ChildProcess;
  readonly #replies = new Map<number, (error?: Failure) => void>();
  readonly #ready: Promise<Failure | undefined>;
  readonly #closed: Promise<void>;
  #requests = 0;
  #killed = false;
  #ended = false;

  constructor(tenonFolder: string) {
    super();
    this.#child = fork(JITI, [MAIN, tenonFolder], {
      // Tenon warns of every lost Redis. The heap's limit turns a leak into a crash.
      execArgv: ['--no-warnings', '--max-old-space-size=384'],
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    });
    this.#ready = new Promise((resolve) => this.#replies.set(0, resolve));
    this.#child.on('message', (message: Message) => this.#receive(message));

    // A frozen process would not notice that its parent has gone.
    const killOnExit = (): void => void this.#child.kill('SIGKILL');
    process.once('exit', killOnExit);
    this.#closed = new Promise((resolve) => {
      this.#child.once('close', (code, signal) => {
        process.off('exit', killOnExit);
        this.#ended = true;
        if (!this.#killed) this.emit('incident', `Process ${this.#child.pid} crashed with ${signal ?? code}.`);
        for (const reply of this.#replies.values()) reply(EXITED);
        resolve();
      });
    });
  }

  get hasEnded(): boolean {
    return this.#ended;
  }

  async call<Name extends keyof Commands>(command: Name, ...args: Parameters<Commands[Name]>): Promise<void> {
    const hang = setTimeout(() => {
      this.emit('incident', `Process ${this.#child.pid} hung in ${command} ${JSON.stringify(args).slice(0, 100)}`);
      void this.kill();
    }, HANG_TIMEOUT);
    const failure = (await this.#ready) ?? (await this.#request({ id: ++this.#requests, command, args }));
    clearTimeout(hang);
    if (failure) throw new CommandFailed(command, failure);
  }

  freeze(): void {
    this.#child.kill('SIGSTOP');
  }

  thaw(): void {
    this.#child.kill('SIGCONT');
  }

  /** Resolves once all that it had logged has been received. */
  kill(): Promise<void> {
    this.#killed = true;
    this.#child.kill('SIGKILL');
    return this.#closed;
  }

  #request(request: Request): Promise<Failure | undefined> {
    return new Promise((resolve) => {
      if (this.#ended) return resolve(EXITED);
      this.#replies.set(request.id, resolve);
      // A request that cannot be sent is answered when the process closes.
      this.#child.send(request, () => undefined);
    });
  }

  #receive(message: Message): void {
    if (message.type === 'log') return void this.emit('log', message.invocation);
    this.#replies.get(message.id)!(message.error);
    this.#replies.delete(message.id);
  }
}
