import type { IsolationLevel, Parameter } from '@tenon/dialect';
import { didYouMean, invalidQuery, kindOf, quoted, type TenonError, warn } from '@tenon/errors';
import { joinTracers, type Tracer } from './tracer';

export interface ConnectionEvent {
  /** The tenant for whom the connection was opened, or who used it last. */
  readonly tenant: string | undefined;
  readonly server: string;
  readonly database: string | undefined;
}

export interface QueryEvent {
  /** The same in every event about one statement. */
  readonly id: number;
  readonly sql: string;
  readonly params: readonly Parameter[];
  readonly tenant: string | undefined;
  readonly source: 'application' | 'introspection';
}

export interface BeforeQueryEvent extends QueryEvent {
  /** Keeps the statement from being sent. Its caller gets QUERY_CANCELLED. */
  readonly cancel: () => void;
}

export interface AfterQueryEvent extends QueryEvent {
  /** From sending the statement to its last row. */
  readonly elapsedMs: number;
  /** Spent before that, waiting for a connection. */
  readonly waitedMs: number;
  /** Rows read, or else rows written. */
  readonly rowCount: number;
}

export interface QueryErrorEvent extends QueryEvent {
  readonly elapsedMs: number;
  readonly waitedMs: number;
  readonly error: TenonError;
}

export interface TransactionEvent {
  /** The same in every event about one transaction. */
  readonly id: number;
  readonly tenant: string | undefined;
  readonly isolation: IsolationLevel | undefined;
  readonly readOnly: boolean;
  /** Spent waiting for the transaction's connection. */
  readonly waitedMs: number;
}

export interface DatabaseEvents {
  afterConnect: ConnectionEvent;
  beforeDisconnect: ConnectionEvent;
  beforeQuery: BeforeQueryEvent;
  afterQuery: AfterQueryEvent;
  queryError: QueryErrorEvent;
  beginTransaction: TransactionEvent;
  commitTransaction: TransactionEvent;
  rollbackTransaction: TransactionEvent;
}

export type Listener<Name extends keyof DatabaseEvents> = (event: DatabaseEvents[Name]) => unknown;

export const DATABASE_EVENTS: readonly (keyof DatabaseEvents)[] = [
  'afterConnect',
  'beforeDisconnect',
  'beforeQuery',
  'afterQuery',
  'queryError',
  'beginTransaction',
  'commitTransaction',
  'rollbackTransaction',
];

export class Events {
  /** Whether any query event has a listener. Statements raise none when none has. */
  watchesQueries = false;
  tracer: Tracer | undefined = undefined;
  readonly #listeners = new Map<keyof DatabaseEvents, readonly Listener<never>[]>();
  #lastId = 0;

  on<Name extends keyof DatabaseEvents>(name: Name, listener: Listener<Name>): () => void {
    if (!DATABASE_EVENTS.includes(name)) {
      throw invalidQuery(`There is no event ${quoted(String(name))}.${didYouMean(String(name), DATABASE_EVENTS)}`);
    }
    if (typeof listener !== 'function') throw invalidQuery(`A listener is a function, not ${kindOf(listener)}.`);
    // A wrapper of its own, so that a function added twice is removed once.
    const entry: Listener<Name> = (event) => listener(event);
    this.#set(name, [...this.listeners(name), entry]);
    return () =>
      this.#set(
        name,
        this.listeners(name).filter((other) => other !== entry),
      );
  }

  addTracer(tracer: Tracer): void {
    this.tracer = joinTracers(this.tracer, tracer);
  }

  listeners<Name extends keyof DatabaseEvents>(name: Name): readonly Listener<Name>[] {
    return (this.#listeners.get(name) ?? []) as readonly Listener<Name>[];
  }

  nextId(): number {
    return ++this.#lastId;
  }

  /** A listener that fails cannot undo what has happened, so its error becomes a process warning. */
  emit<Name extends keyof DatabaseEvents>(name: Name, event: DatabaseEvents[Name]): void {
    for (const listener of this.listeners(name)) {
      const report = (error: unknown): void => warn(`A listener for ${name} failed`, error);
      try {
        const outcome = listener(event);
        if (outcome instanceof Promise) outcome.catch(report);
      } catch (error) {
        report(error);
      }
    }
  }

  #set<Name extends keyof DatabaseEvents>(name: Name, listeners: readonly Listener<Name>[]): void {
    this.#listeners.set(name, listeners);
    const queryEvents = ['beforeQuery', 'afterQuery', 'queryError'] as const;
    this.watchesQueries = queryEvents.some((event) => this.listeners(event).length > 0);
  }
}
