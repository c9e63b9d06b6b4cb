import { messageOf, TenonError } from '@tenon/errors';
import type { Reply } from './base/adapter';
import type { Statement } from './base/statement';
import type { BeforeQueryEvent, Events, QueryEvent } from './events';
import type { StatementTrace } from './tracer';

/** Raises one statement's events. Every `beforeQuery` is followed by one `afterQuery` or one `queryError`. */
export class QueryWatch implements StatementTrace {
  readonly #events: Events;
  readonly #event: QueryEvent;
  readonly #askedAt = performance.now();
  #sentAt: number | undefined;

  constructor(
    events: Events,
    { sql, params, source }: Statement,
    tenant: string | undefined,
    private readonly trace?: StatementTrace,
  ) {
    this.#events = events;
    this.#event = { id: events.nextId(), sql, params, tenant, source: source ?? 'application' };
  }

  async around(send: (watch: QueryWatch) => Promise<Reply>): Promise<Reply> {
    try {
      const asking = this.ask();
      if (asking) await asking;
      const reply = await send(this);
      this.finish(reply.rows.length || reply.affectedRows);
      return reply;
    } catch (error) {
      this.fail(error);
      throw error;
    }
  }

  /** Throws if a listener vetoes the statement. Gives a promise only when a listener does. */
  ask(): Promise<void> | undefined {
    const listeners = this.#events.listeners('beforeQuery');
    if (listeners.length === 0) return undefined;
    let cancelled = false;
    const event: BeforeQueryEvent = { ...this.#event, cancel: () => void (cancelled = true) };
    const judge = (answers: unknown[]): undefined => {
      if (!cancelled && !answers.includes(false)) return;
      throw new TenonError('QUERY_CANCELLED', 'A beforeQuery listener cancelled the statement, and it was not sent.');
    };
    const answers = listeners.map((listener) => listener(event));
    return answers.some((answer) => answer instanceof Promise) ? Promise.all(answers).then(judge) : judge(answers);
  }

  markSent(): void {
    this.#sentAt = performance.now();
    this.trace?.markSent();
  }

  finish(rowCount: number): void {
    this.trace?.finish(rowCount);
    this.#events.emit('afterQuery', { ...this.#event, ...this.#times(), rowCount });
  }

  fail(cause: unknown): void {
    const error = cause instanceof TenonError ? cause : new TenonError('QUERY_CANCELLED', messageOf(cause), { cause });
    this.trace?.fail(error);
    this.#events.emit('queryError', { ...this.#event, ...this.#times(), error });
  }

  #times(): { elapsedMs: number; waitedMs: number } {
    const now = performance.now();
    const sentAt = this.#sentAt ?? now;
    return { elapsedMs: now - sentAt, waitedMs: sentAt - this.#askedAt };
  }
}
