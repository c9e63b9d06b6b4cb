import { setImmediate as nextTurn } from 'node:timers/promises';
import { warn } from '@tenon/errors';
import { detached } from '@tenon/scope';

type Task = () => Promise<void>;

/** Runs tasks in their order, a few at a time, and outside the scope of whoever added them. */
export class TaskQueue {
  readonly #urgent: Task[] = [];
  readonly #background: Task[] = [];
  readonly #running = new Set<Promise<void>>();
  #closed = false;

  constructor(private readonly concurrency: number) {}

  add(task: Task, background: boolean): void {
    (background ? this.#background : this.#urgent).push(task);
    this.#startNext();
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all(this.#running);
  }

  #startNext(): void {
    if (this.#closed || this.#running.size >= this.concurrency) return;
    const task = this.#urgent.shift() ?? this.#background.shift();
    if (!task) return;
    // Yield to the event loop first. Work on an embedded database is synchronous, and would starve timers and requests.
    const running = detached(() =>
      nextTurn()
        .then(task)
        .catch((error: unknown) => warn('A job could not be run', error))
        .finally(() => {
          this.#running.delete(running);
          this.#startNext();
        }),
    );
    this.#running.add(running);
  }
}
