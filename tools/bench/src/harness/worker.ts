import { type ChildProcess, fork } from 'node:child_process';
import { join } from 'node:path';
import type { Answer, Call } from '../workers/serve';

type Method<Module, Name extends keyof Module> = Extract<Module[Name], (...args: never[]) => unknown>;

/** A module of src/workers in a process of its own. It takes one call at a time. */
export class Worker<Module> {
  readonly #child: ChildProcess;
  readonly #ended: Promise<unknown>;
  #answer: ((answer: Answer) => void) | undefined;

  constructor(
    compiled: string,
    module: string,
    signal: AbortSignal,
    readonly label: string = module,
  ) {
    this.#child = fork(join(compiled, 'src/workers/serve.js'), [`./${module}`], {
      signal,
      // Bytecode that V8 drops as it ages would be taken for heap that was freed.
      execArgv: ['--expose-gc', '--no-flush-bytecode'],
      env: { ...process.env, TZ: 'UTC', NODE_ENV: 'production' },
      stdio: ['ignore', 2, 2, 'ipc'],
    });
    this.#child.on('message', (answer: Answer) => this.#answer?.(answer));
    this.#child.on('error', ({ message }) => this.#answer?.({ error: message }));
    this.#child.on('exit', () => this.#answer?.({ error: 'Its process ended.' }));
    this.#ended = new Promise((resolve) => this.#child.on('close', resolve));
  }

  call<Name extends keyof Module & string>(
    name: Name,
    ...args: Parameters<Method<Module, Name>>
  ): Promise<Awaited<ReturnType<Method<Module, Name>>>> {
    return new Promise((resolve, reject) => {
      this.#answer = ({ result, error }) =>
        error === undefined ? resolve(result as never) : reject(new Error(`${this.label} failed: ${error}`));
      this.#child.send({ name, args } satisfies Call);
    });
  }

  async stop(): Promise<void> {
    this.#child.kill();
    await this.#ended;
  }
}
