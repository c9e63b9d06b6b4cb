import { hostname } from 'node:os';
import type { EndTransaction, Route, Statement, StatementTrace, Tracer } from '@tenon/db-adapter';
import { detached } from '@tenon/scope';
import type { Scopes } from '@tenon/tenancy';
import { Sampler } from '../measuring/sampler';
import { Shapes } from '../measuring/shapes';
import { TimedStatement } from '../measuring/timed-statement';
import type { ProfileStore } from '../stores/profile-store';
import type { ProfileKind } from '../stores/stored-format';
import { type Gauges, Totals } from '../totals/totals';
import { Outbox } from './outbox';
import type { ProfilingSettings } from './profiling-options';
import { Recording, type RecordingHost } from './recording';
import { paramsAsText, writeProfile } from './write-profile';

/** Profiles one ORM: it counts every statement, records each piece of work, and sends what it has once a second. */
export class Recorder implements Tracer, RecordingHost {
  /** Such as `shop@web-1:4012`. */
  readonly process: string;
  readonly sampler: Sampler;
  readonly totals: Totals;
  readonly #shapes = new Shapes();
  readonly #outbox: Outbox;
  readonly #timer: NodeJS.Timeout;

  constructor(
    readonly settings: ProfilingSettings,
    readonly store: ProfileStore,
    private readonly scopes: Scopes,
    gauges: Gauges,
  ) {
    this.process = `${settings.name}@${hostname()}:${process.pid}`;
    this.sampler = new Sampler(settings.sampleRate);
    this.totals = new Totals(this.process, gauges, this.sampler);
    this.#outbox = new Outbox(store, this.totals, settings.keep);
    this.#timer = detached(() => setInterval(() => this.#tick(), 1000)).unref();
  }

  /** The profile that a call made here is part of. */
  get current(): Recording | undefined {
    const recording = this.scopes.entry?.recording as Recording | undefined;
    return recording?.ended === false ? recording : undefined;
  }

  begin(kind: ProfileKind, name: string, tenant?: string): Recording {
    return new Recording(this, kind, name, tenant);
  }

  statement(route: Route, statement: Statement, transaction: object | undefined): StatementTrace {
    const recording = this.current;
    const timed = new TimedStatement(this.#shapes, route, statement, transaction, this.totals, recording);
    if (recording && this.settings.params) timed.params = paramsAsText(statement.params);
    recording?.add(timed);
    return timed;
  }

  transaction(transaction: object, waitedMs: number): EndTransaction | undefined {
    return this.current?.begin(transaction, waitedMs);
  }

  keep(recording: Recording): void {
    this.#outbox.add(recording.slow || recording.failed, () =>
      writeProfile(recording, this.process, this.settings.repeats),
    );
  }

  /** Sends what there is now. It never rejects. */
  flush(): Promise<void> {
    return this.#outbox.flush();
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.totals.closed = true;
    await this.#outbox.flush();
  }

  #tick(): void {
    this.sampler.nextSecond();
    this.#outbox.sendUnlessBusy();
  }
}
