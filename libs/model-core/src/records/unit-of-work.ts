import type { Slot } from '@tenon/scope';
import type { Scope } from '@tenon/tenancy';
import type { Checkpoint } from './checkpoint';
import { EditTracer } from './edit-tracer';
import type { RecordPart } from './edits';
import { IdentityMap } from './identity-map';
import type { RecordState } from './record-state';

/** Watches for the edits that one save's hooks make. */
export interface HookObserver {
  /** The scope's other open transactions. */
  readonly otherTransactions: readonly Checkpoint[];
  include(state: RecordState): void;
  ignore(states: Iterable<RecordState>): void;
  noteTouched(state: RecordState, part: RecordPart, isCertain: boolean): void;
  afterRollbackOf(checkpoint: Checkpoint, edited: readonly RecordState[]): void;
}

/** A save whose hook is running. */
export interface RunningSave {
  outermostWatch(unit: UnitOfWork): HookObserver | undefined;
}

/** What records need of the ORM that they belong to. Its identity tells two ORMs apart. */
export interface RecordOwner {
  readonly settings: { readonly accessors: boolean };
  readonly runningSave: Slot<RunningSave>;
}

/** One scope's records, and the transactions and hooks that are at work on them. It sends no statements. */
export class UnitOfWork {
  readonly records = new IdentityMap();
  /** One for each save whose hooks are running. */
  watches: Set<HookObserver> | undefined = undefined;
  /** One for each transaction or savepoint that the user has open in this scope. */
  readonly checkpoints = new Set<Checkpoint>();
  /** Present from when hooks and another transaction first run at once, until all transactions and hooks have ended. */
  tracer: EditTracer | undefined = undefined;

  constructor(
    readonly owner: RecordOwner,
    readonly scope: Scope,
  ) {}

  get tenant(): string | undefined {
    return this.scope.route.tenant;
  }

  /** The checkpoints of the scope's other open transactions. */
  concurrentCheckpoints(own: Checkpoint | undefined): Checkpoint[] {
    return this.checkpoints.size === 0 ? [] : [...this.checkpoints].filter(({ root }) => root !== own?.root);
  }

  /** Keeps a record that `create` has made, so that a rollback can put it back as it does loaded ones. */
  track(state: RecordState): void {
    this.records.addOther(state);
    this.noteLoaded(state);
  }

  /** Tells the save whose hook has loaded or created this record, if there is one. */
  noteLoaded(state: RecordState): void {
    if (this.watches?.size) this.owner.runningSave.get()?.outermostWatch(this)?.include(state);
    this.tracer?.trace(state);
  }

  /** Call it whenever a transaction, or a save's hooks, have begun or ended. */
  updateTracing(): void {
    if (this.checkpoints.size === 0 && !this.watches?.size) {
      this.tracer?.stop();
      this.tracer = undefined;
    } else if ([...(this.watches ?? [])].some((watch) => watch.otherTransactions.length > 0)) {
      this.tracer ??= new EditTracer((state, part, isCertain) =>
        this.owner.runningSave.get()?.outermostWatch(this)?.noteTouched(state, part, isCertain),
      );
      for (const state of this.records.everything()) this.tracer.trace(state);
    }
  }
}
