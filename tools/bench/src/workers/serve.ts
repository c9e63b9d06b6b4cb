/** The main program of every worker process. It calls the functions of one module as the parent asks. */
import { inspect } from 'node:util';

export interface Call {
  readonly name: string;
  readonly args: unknown[];
}

export interface Answer {
  readonly result?: unknown;
  readonly error?: string;
}

const loading = import(process.argv[2]!) as Promise<Record<string, (...args: unknown[]) => unknown>>;

process.on('message', ({ name, args }: Call) => {
  void loading
    .then((module) => module[name]!(...args))
    .then(
      (result): Answer => ({ result }),
      (error: unknown): Answer => ({ error: inspect(error).slice(0, 4000) }),
    )
    .then((answer) => process.send!(answer));
});
process.on('disconnect', () => process.exit());
