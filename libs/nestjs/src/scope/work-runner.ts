import { Inject, Injectable } from '@nestjs/common';
import { kernelOf, Orm } from '@tenon/orm';
import { detached } from '@tenon/scope';
import type { Entry } from '@tenon/tenancy';
import { waitAtMost } from './wait-at-most';

/** A request, a job or a message. Read its fields once it has ended: a request learns them as it goes. */
export interface Work {
  readonly kind: 'request' | 'job';
  /** A request's method and route, such as `GET /orders/:id`, or a job's name. */
  readonly name: string;
  /** The HTTP status. A job has none, nor has a request whose client left before the answer. */
  readonly status?: number | undefined;
  readonly entry: Entry;
}

@Injectable()
export class WorkRunner {
  readonly #running = new Map<Work, Promise<unknown>>();

  constructor(@Inject(Orm) private readonly orm: Orm) {}

  /** Every request and job runs through here, in a scope that has nothing of its caller's. */
  async run<T>(work: Work, fn: () => Promise<T>): Promise<T> {
    const { scopes, recorder } = kernelOf(this.orm);
    const recording = (work.entry.recording = recorder?.begin(work.kind, ''));
    try {
      const outcome = detached(() => scopes.enter(work.entry, fn));
      this.#running.set(work, outcome);
      return await outcome;
    } catch (error) {
      recording?.fail(error);
      throw error;
    } finally {
      work.entry.ended = true;
      this.#running.delete(work);
      if (recording) {
        recording.name = work.name;
        recording.status = work.status;
        recording.tenant = work.entry.scope?.tenant.id;
        recording.end();
      }
    }
  }

  /** Waits for all work to end, and returns the work that is still running when the time is up. */
  async drain(timeout: number): Promise<Work[]> {
    const idle = async (): Promise<void> => {
      while (this.#running.size > 0) await Promise.allSettled(this.#running.values());
    };
    await waitAtMost(timeout, idle());
    return [...this.#running.keys()];
  }
}
