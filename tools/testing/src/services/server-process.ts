import { type ChildProcess, execFileSync, spawn, type SpawnOptions } from 'node:child_process';

const START_TIMEOUT = 60_000;

export interface ServerCommand {
  readonly program: string;
  readonly args: readonly string[];
  /** What the server logs once it takes connections. */
  readonly ready: RegExp;
  /** Ends it at once, and lets it release what a kill would leave behind. */
  readonly quitSignal?: NodeJS.Signals;
}

/** One run of a server, with the processes that it forks. */
export class ServerProcess {
  readonly #child: ChildProcess;
  /** Settles when the forked processes are gone too, since they hold the same pipes. */
  readonly #closed: Promise<unknown>;

  constructor(
    private readonly command: ServerCommand,
    options: SpawnOptions,
  ) {
    this.#child = spawn(command.program, command.args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
    const killOnExit = (): void => this.signalAll('SIGKILL');
    process.once('exit', killOnExit);
    this.#closed = new Promise((resolve) => this.#child.once('close', resolve)).then(() => {
      process.off('exit', killOnExit);
    });
  }

  ready(): Promise<void> {
    return new Promise((resolve, reject) => {
      let log = '';
      const fail = (reason: string): void => {
        clearTimeout(timer);
        reject(new Error(`${this.command.program} ${reason}.\n${log}`));
      };
      const timer = setTimeout(fail, START_TIMEOUT, 'did not become ready');
      const outputs = [this.#child.stdout!, this.#child.stderr!];
      const read = (chunk: Buffer): void => {
        log += chunk.toString();
        if (!this.command.ready.test(log)) return;
        clearTimeout(timer);
        for (const output of outputs) output.off('data', read).resume();
        resolve();
      };
      for (const output of outputs) output.on('data', read);
      this.#child.once('error', (error) => fail(`could not be run: ${error.message}`));
      this.#child.once('close', () => fail('ended while starting'));
    });
  }

  /** PostgreSQL puts each backend in a process group of its own, so they have to be signalled one by one. */
  signalAll(signal: NodeJS.Signals): void {
    // Stopped first, it cannot fork a process that the list would miss.
    if (!this.#child.kill('SIGSTOP')) return;
    for (const pid of childrenOf(this.#child.pid!)) signalIfAlive(pid, signal);
    this.#child.kill(signal);
  }

  async kill(): Promise<void> {
    this.signalAll('SIGKILL');
    await this.#closed;
  }

  async quit(): Promise<void> {
    this.signalAll('SIGCONT');
    this.#child.kill(this.command.quitSignal ?? 'SIGKILL');
    await this.#closed;
  }
}

function childrenOf(parent: number): number[] {
  return execFileSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'utf8' })
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number))
    .flatMap(([pid, parentPid]) => (parentPid === parent ? [pid!] : []));
}

function signalIfAlive(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
}
