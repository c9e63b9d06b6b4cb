import { checkLimit, LIMITS, type ValidationIssue } from '@tenon/errors';
import { loadWhole } from '../loading/related-loader';
import { type Checkpoint, checkpointAround } from '../records/checkpoint';
import { Journal } from '../records/journal';
import type { RecordState } from '../records/record-state';
import { SaveLock } from '../records/save-lock';
import type { HookObserver, UnitOfWork } from '../records/unit-of-work';
import type { ModelSession } from '../session/model-session';
import { validationFailed } from '../writing/row-checks';
import { allOrNothing } from './all-or-nothing';
import { cascadeDeletes, hasCascades } from './cascade-deletes';
import { checkWrite } from './check-write';
import { collect } from './collect';
import { confirmRows, isUnconfirmed } from './confirm-rows';
import { HookWatch } from './hook-watch';
import { pendingOutcomes, withChanges } from './outcomes';
import { Plan, type Write } from './plan';
import { ProvisionalValues } from './provisional-values';
import { type Outcome, RecordHooks } from './record-hooks';
import type { SaveRequest } from './save-request';
import { syncRelations } from './sync-relations';
import { writePlan } from './write-plan';

const HOOK_LOOP_HINT = 'Look for hooks that change or save records each time they run.';

/** Limits the records that hooks may add, so that hooks which add them endlessly fail before memory runs out. */
const MAX_RECORDS_FROM_HOOKS = 100_000;

/**
 * One call of `save` or `delete`. It collects a plan, runs the before-hooks, writes the plan and runs the after-hooks.
 * If those change more records, it repeats.
 */
export class Save implements SaveRequest {
  /** The save whose hook made this call. */
  readonly #outer: Save | undefined;
  readonly #depth: number;
  readonly #lock: SaveLock;
  readonly #hooks: RecordHooks;
  readonly #outcomes: Outcome[] = [];
  readonly #checkpoint: Checkpoint | undefined;
  /** Records outside the graph that were edited while hooks ran, perhaps by other work. */
  #foundInScope: Set<RecordState> | undefined;
  #plan: Plan | undefined;
  /** Present while hooks run. */
  #watch: HookWatch | undefined;

  constructor(
    readonly session: ModelSession,
    readonly roots: Map<object, boolean>,
    readonly toDelete: Map<object, boolean>,
  ) {
    const running = session.services.runningSave.get() as Save | undefined;
    const outer = (this.#outer = running?.session.tenant === session.tenant ? running : undefined);
    this.#depth = running && running.#watch ? running.#depth + 1 : 1;
    checkLimit('The depth of saves inside hooks', this.#depth, LIMITS.hookRounds, HOOK_LOOP_HINT);
    this.#lock = new SaveLock(outer && outer.#lock);
    this.#hooks = new RecordHooks(session);
    this.#checkpoint = checkpointAround(session.frame);
  }

  /** The watch over this save's hooks. For a save inside a hook, that is the outermost save's watch. */
  outermostWatch(unit: UnitOfWork): HookWatch | undefined {
    const outer = this.#outer;
    if (outer && outer.#watch) return outer.outermostWatch(unit);
    return unit === this.session.unit ? this.#watch : undefined;
  }

  lockOwnerOf(state: RecordState): ReturnType<SaveLock['ownerOf']> {
    return this.#lock.ownerOf(state);
  }

  async run(): Promise<void> {
    const { session } = this;
    const outerWatch = this.#outer && this.#outer.#watch;
    const undos: (() => void)[] = [];
    const journal = new Journal(undos);
    for (const { retry } of session.unit.concurrentCheckpoints(this.#checkpoint)) retry.restoreSetAsideEdits();
    try {
      const collected = this.#collect(journal);
      const plan = collected instanceof Promise ? await collected : collected;
      if (plan.isEmpty) syncRelations(session.unit, journal, plan);
      for (const undo of undos) session.services.transactions.afterRollback(session.scope.route, undo);
      if (plan.isEmpty) return;
      outerWatch?.compare(plan.states());
      await allOrNothing(session, plan, this.#hooks, (atomic) => this.#perform(plan, atomic));
      outerWatch?.restart(plan.states());
      for (const other of session.unit.concurrentCheckpoints(this.#checkpoint))
        for (const state of plan.states()) other.rebase(state);
    } catch (error) {
      this.#lock.release();
      for (const state of this.#plan?.writes.keys() ?? []) await this.#hooks.notify(state, 'notSaved', { error });
      for (const state of this.#plan?.deletes.keys() ?? []) await this.#hooks.notify(state, 'notDeleted', { error });
      throw error;
    } finally {
      this.#lock.release();
    }
    if (this.#outcomes.length > 0) await this.#afterCommit();
  }

  /** Collects a plan and locks its records. It returns a promise only if it must wait for a lock or load something. */
  #collect(journal: Journal): Plan | Promise<Plan> {
    const { session } = this;
    const plan = collect(this, journal);
    if (plan.busy) return this.#lock.waitFor(plan.busy.saving!).then(() => this.#collect(journal));
    if (plan.needsOuterSave) return this.#deferToOuterSave();
    if (plan.unloaded) return loadWhole(session, plan.unloaded, { primary: true }).then(() => this.#collect(journal));
    const unconfirmed: RecordState[] = [];
    for (const state of plan.reached) if (isUnconfirmed(state)) unconfirmed.push(state);
    if (unconfirmed.length > 0) {
      const isToBeWritten = (state: RecordState): boolean => plan.writes.has(state) || this.roots.has(state.record);
      return confirmRows(session, unconfirmed, isToBeWritten).then(() => this.#collect(journal));
    }
    const states = plan.states();
    this.#notifyCheckpoints(plan, states);
    this.#lock.acquire(states);
    for (const watch of session.unit.watches ?? []) if (!this.#isWithin(watch)) watch.ignore(states);
    return (this.#plan = plan);
  }

  /** Tells the open transactions who is saving these records, so that each one's rollback undoes only its own edits. */
  #notifyCheckpoints(plan: Plan, states: readonly RecordState[]): void {
    const checkpoint = this.#checkpoint;
    for (const other of this.session.unit.concurrentCheckpoints(checkpoint))
      for (const state of states) other.savedElsewhere(state);
    if (!checkpoint?.isOpen) return;
    const isOurs = (state: RecordState): boolean => !this.#foundInScope?.has(state);
    for (const state of plan.reached) if (isOurs(state) && !checkpoint.isUsedElsewhere(state)) checkpoint.use(state);
    for (const state of new Set(states)) {
      checkpoint.retry.check(state);
      if (isOurs(state)) checkpoint.willSave(state);
    }
  }

  #isWithin(watch: HookObserver): boolean {
    return this.#watch === watch || (this.#outer !== undefined && this.#outer.#isWithin(watch));
  }

  /** Adds this save's records to the outer save's request, and returns an empty plan. */
  #deferToOuterSave(): Plan {
    const { roots, toDelete } = this.#outer!;
    for (const [record, cascade] of this.roots) roots.set(record, cascade || (roots.get(record) ?? false));
    for (const [record, force] of this.toDelete) toDelete.set(record, force);
    this.roots.clear();
    this.toDelete.clear();
    return new Plan();
  }

  async #perform(first: Plan, journal: Journal): Promise<void> {
    let plan = first;
    for (let round = 1; !plan.isEmpty; round++) {
      checkLimit(
        'The number of times that hooks made a save write again',
        round - 1,
        LIMITS.hookRounds,
        HOOK_LOOP_HINT,
      );
      const provisional = new ProvisionalValues(this.session.tenant, journal);
      provisional.apply(plan);
      if (this.#needsPreparing(plan.writes.values(), plan.deletes.keys()))
        plan = await this.#prepare(plan, provisional, journal);
      const issues: ValidationIssue[] = [];
      for (const write of plan.writes.values()) checkWrite(write, issues);
      if (issues.length > 0) throw validationFailed(issues);

      const pending = pendingOutcomes(plan, this.#hooks);
      const hasAfterHooks = pending.some((outcome) => this.#hooks.hasAfterHooks(outcome));
      await writePlan(this.session, journal, plan, !hasAfterHooks);
      syncRelations(this.session.unit, journal, plan);
      this.#lock.markWritten();
      const outcomes = pending.map(withChanges);
      for (const outcome of outcomes) if (this.#hooks.has(outcome.state, ['afterCommit'])) this.#outcomes.push(outcome);
      if (!hasAfterHooks) return;
      await this.#watching(plan, journal, () => this.#hooks.after(outcomes));
      plan = await this.#collect(journal);
    }
    syncRelations(this.session.unit, journal, plan);
  }

  /** Whether hooks or validation rules have to run, or cascades be followed, before these can be written. */
  #needsPreparing(writes: Iterable<Write>, deletes: Iterable<RecordState>): boolean {
    for (const write of writes) if (this.#hooks.hasBeforeHooks(write)) return true;
    for (const state of deletes) if (hasCascades(state) || this.#hooks.has(state, ['beforeDelete'])) return true;
    return false;
  }

  /** Runs the before-hooks once for each record, including those that the hooks change. Returns the final plan. */
  async #prepare(first: Plan, provisional: ProvisionalValues, journal: Journal): Promise<Plan> {
    const hooks = this.#hooks;
    const [saved, deleted] = [new Set<RecordState>(), new Set<RecordState>()];
    for (let plan = first, round = 0; ;) {
      const writes = [...plan.writes.values()].filter(({ state }) => !saved.has(state));
      const deletes = [...plan.deletes.keys()].filter((state) => !deleted.has(state));
      if (!this.#needsPreparing(writes, deletes)) return plan;
      if (writes.some((write) => hooks.hasBeforeHooks(write)))
        checkLimit('The number of times that hooks gave a save more records', round++, LIMITS.nesting, HOOK_LOOP_HINT);
      checkLimit(
        'The number of records that hooks added to a save',
        plan.writes.size - first.writes.size,
        Math.max(MAX_RECORDS_FROM_HOOKS, 10 * first.writes.size),
        HOOK_LOOP_HINT,
      );
      for (const { state } of writes) saved.add(state);

      await this.#watching(plan, journal, async () => {
        await hooks.before(writes);
        await cascadeDeletes(this, plan, deletes, (state) => {
          deleted.add(state);
          return hooks.call(state, ['beforeDelete']);
        });
      });
      provisional.revert();
      plan = await this.#collect(journal);
      provisional.apply(plan);
    }
  }

  /** Runs hooks, and makes whatever they change part of this save. */
  async #watching(plan: Plan, journal: Journal, hooks: () => Promise<void>): Promise<void> {
    const { session } = this;
    // Only the outermost save searches the whole graph and the scope. That covers the saves inside it.
    const isOutermost = !this.#outer || !this.#outer.#watch;
    const graph = (): RecordState[] => [...plan.states(), ...(isOutermost ? plan.reached : [])];
    const searchesScope = isOutermost && session.services.settings.hooks?.reach !== 'graph';
    const watch = (this.#watch = new HookWatch(session.unit, session.frame!, journal, graph(), searchesScope));
    const watched = searchesScope ? [...graph(), ...session.unit.records.everything()] : graph();
    watch.ignore(watched.filter((state) => state.saving && this.lockOwnerOf(state) === 'other'));
    (session.unit.watches ??= new Set()).add(watch);
    session.unit.updateTracing();
    try {
      await session.services.runningSave.run(this, hooks);
    } finally {
      this.#watch = undefined;
      session.unit.watches.delete(watch);
      watch.finish(graph());
      session.unit.updateTracing();
    }
    watch.checkCertain();
    for (const state of watch.foundInScope) (this.#foundInScope ??= new Set()).add(state);
    for (const { record } of watch.touched) if (!this.roots.has(record)) this.roots.set(record, true);
  }

  async #afterCommit(): Promise<void> {
    const { session } = this;
    const notify = async (): Promise<void> => {
      for (const { state, changes } of this.#outcomes) await this.#hooks.notify(state, 'afterCommit', { changes });
    };
    if (session.inTransaction) session.services.transactions.afterCommit(session.scope.route, notify);
    else await notify();
  }
}
