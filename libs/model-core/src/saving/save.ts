import { checkLimit, invalidQuery, LIMITS, type ValidationIssue } from '@tenon/errors';
import { type Definition, definitionOfRecord } from '../definition/definition';
import { loadWhole } from '../loading/related-loader';
import { checkTenant } from '../records/adopt';
import { changedFields, isReadOnly } from '../records/changes';
import { Journal } from '../records/journal';
import { type RecordState, stateOf } from '../records/record-state';
import { type Checkpoint, checkpointAround } from '../rollback/checkpoint';
import { confirmRows, isUnconfirmed } from '../rollback/confirm-rows';
import type { Session } from '../session';
import { validationFailed } from '../writing/row-checks';
import { checkWrite } from './check-write';
import { Claims } from './claims';
import { collect, type Errand, readOnlyError } from './collect';
import { cascadesOf, hasCascades } from './delete-records';
import { HookWatch } from './hook-watch';
import { loneUpdateIn, updateAlone } from './lone-update';
import { Plan } from './plan';
import { ProvisionalValues } from './provisional-values';
import { type Outcome, RecordHooks } from './record-hooks';
import { settle } from './settle';
import { staleRecord } from './update-record';
import { writePlan } from './write-plan';

const UNSETTLED = 'Look for hooks that change or save records each time they run.';

/** The most records that hooks may add to a save, so that hooks which breed them fail before memory does. */
const MOST_FROM_HOOKS = 100_000;

export function saveRecords(session: Session, records: readonly object[], cascade: boolean): Promise<void> {
  const roots = new Map<object, boolean>();
  for (const record of records) {
    const state = stateOf(record);
    if (state?.session !== session) checkTenant(record, session);
    if (state?.mapping && isReadOnly(state)) throw readOnlyError(state);
    if (state?.status === 'deleted' && changedFields(state).length > 0) throw staleRecord(state);
    roots.set(record, cascade);
  }
  return withMappings(session, records, () => new Save(session, roots, new Map()).run());
}

export function deleteRecords(session: Session, records: readonly object[], force: boolean): Promise<void> {
  for (const record of records) {
    checkTenant(record, session);
    if ((stateOf(record)?.status ?? 'new') === 'new')
      throw invalidQuery(`This ${definitionOfRecord(record).name} has not been saved, so there is nothing to delete.`);
  }
  const doomed = new Map(records.map((record) => [record, force]));
  return withMappings(session, records, () => new Save(session, new Map(), doomed).run());
}

/** If any of the records' models needs the tenant's schema, `work` runs with it at hand. */
function withMappings(session: Session, records: readonly object[], work: () => Promise<void>): Promise<void> {
  const { catalogue } = session.models;
  let definition: Definition | undefined;
  for (const record of records) {
    definition = stateOf(record)?.mapping?.definition ?? definitionOfRecord(record);
    if (catalogue.needsSchema(definition)) break;
  }
  return definition ? session.use(definition, work) : Promise.resolve();
}

/** One call of `save` or `delete`: collect, run the before-hooks, write, run the after-hooks; again while hooks change more. */
export class Save implements Errand {
  /** The save whose hook made this call. */
  readonly #outer: Save | undefined;
  readonly #depth: number;
  readonly #claims: Claims;
  readonly #hooks: RecordHooks;
  readonly #outcomes: Outcome[] = [];
  readonly #checkpoint: Checkpoint | undefined;
  /** Records outside the graph that were edited while hooks ran, perhaps by other work. */
  #foundInScope: Set<RecordState> | undefined;
  #plan: Plan | undefined;
  /** Present while hooks run. */
  #watch: HookWatch | undefined;

  constructor(
    readonly session: Session,
    readonly roots: Map<object, boolean>,
    readonly doomed: Map<object, boolean>,
  ) {
    const running = session.models.runningSave.get();
    const outer = (this.#outer = running?.session.tenant === session.tenant ? running : undefined);
    this.#depth = running && running.#watch ? running.#depth + 1 : 1;
    checkLimit('The depth of saves inside hooks', this.#depth, LIMITS.hookRounds, UNSETTLED);
    this.#claims = new Claims(outer && outer.#claims);
    this.#hooks = new RecordHooks(session);
    this.#checkpoint = checkpointAround(session.frame);
  }

  /** The watch that answers for this save's hooks. An outer save's covers those of the saves inside it. */
  outermostWatch(session: Session): HookWatch | undefined {
    const outer = this.#outer;
    if (outer && outer.#watch) return outer.outermostWatch(session);
    return session === this.session ? this.#watch : undefined;
  }

  claimOn(state: RecordState): ReturnType<Claims['on']> {
    return this.#claims.on(state);
  }

  async run(): Promise<void> {
    const { session } = this;
    const outerWatch = this.#outer && this.#outer.#watch;
    const undos: (() => void)[] = [];
    const journal = new Journal(undos);
    for (const { retry } of session.checkpointsBeside(this.#checkpoint)) retry.giveEditsBack();
    try {
      const collected = this.#collect(journal);
      const plan = collected instanceof Promise ? await collected : collected;
      if (plan.isEmpty) settle(session, journal, plan);
      for (const undo of undos) session.models.host.transactions.afterRollback(session.scope.route, undo);
      if (plan.isEmpty) return;
      outerWatch?.compare(plan.states());
      const lone = loneUpdateIn(session, plan, this.#hooks);
      await (lone ? updateAlone(session, plan, lone) : session.atomically((atomic) => this.#perform(plan, atomic)));
      outerWatch?.restart(plan.states());
      for (const other of session.checkpointsBeside(this.#checkpoint))
        for (const state of plan.states()) other.rebase(state);
    } catch (error) {
      this.#claims.release();
      for (const state of this.#plan?.writes.keys() ?? []) await this.#hooks.tell(state, 'notSaved', { error });
      for (const state of this.#plan?.deletes.keys() ?? []) await this.#hooks.tell(state, 'notDeleted', { error });
      throw error;
    } finally {
      this.#claims.release();
    }
    if (this.#outcomes.length > 0) await this.#afterCommit();
  }

  /** Gives a plan whose records are this save's to write; a promise of one only if it has to wait or load. */
  #collect(journal: Journal): Plan | Promise<Plan> {
    const { session } = this;
    const plan = collect(this, journal);
    if (plan.busy) return this.#claims.waitFor(plan.busy.saving!).then(() => this.#collect(journal));
    if (plan.needsOuter) return this.#handOver();
    if (plan.unloaded) return loadWhole(session, plan.unloaded, { primary: true }).then(() => this.#collect(journal));
    const unconfirmed = [...plan.reached].filter(isUnconfirmed);
    if (unconfirmed.length > 0) {
      const isToBeWritten = (state: RecordState): boolean => plan.writes.has(state) || this.roots.has(state.record);
      return confirmRows(session, unconfirmed, isToBeWritten).then(() => this.#collect(journal));
    }
    const states = plan.states();
    this.#tellTransactions(plan, states);
    this.#claims.take(states);
    for (const watch of session.watches ?? []) if (!this.#isWithin(watch)) watch.ignore(states);
    return (this.#plan = plan);
  }

  /** A rollback must undo the edits that its own transaction saved, and leave those that other work did. */
  #tellTransactions(plan: Plan, states: readonly RecordState[]): void {
    const checkpoint = this.#checkpoint;
    for (const other of this.session.checkpointsBeside(checkpoint))
      for (const state of states) other.savedElsewhere(state);
    if (!checkpoint?.isOpen) return;
    const isOurs = (state: RecordState): boolean => !this.#foundInScope?.has(state);
    for (const state of plan.reached) if (isOurs(state) && !checkpoint.hasRivalFor(state)) checkpoint.use(state);
    for (const state of new Set(states)) {
      checkpoint.retry.check(state);
      if (isOurs(state)) checkpoint.willSave(state);
    }
  }

  #isWithin(watch: HookWatch): boolean {
    return this.#watch === watch || (this.#outer !== undefined && this.#outer.#isWithin(watch));
  }

  /** Leaves the work to the save around this one. */
  #handOver(): Plan {
    const { roots, doomed } = this.#outer!;
    for (const [record, cascade] of this.roots) roots.set(record, cascade || (roots.get(record) ?? false));
    for (const [record, force] of this.doomed) doomed.set(record, force);
    this.roots.clear();
    this.doomed.clear();
    return new Plan();
  }

  async #perform(first: Plan, journal: Journal): Promise<void> {
    let plan = first;
    for (let round = 1; !plan.isEmpty; round++) {
      checkLimit('The number of times that hooks made a save write again', round - 1, LIMITS.hookRounds, UNSETTLED);
      plan = await this.#prepare(plan, journal);
      const issues: ValidationIssue[] = [];
      for (const write of plan.writes.values()) checkWrite(write, issues);
      if (issues.length > 0) throw validationFailed(issues);

      const describe = this.#outcomesOf(plan);
      const followed = describe.some(([outcome]) => this.#hooks.follow(outcome));
      await writePlan(this.session, journal, plan, !followed);
      settle(this.session, journal, plan);
      this.#claims.markWritten();
      const outcomes = describe.map(([outcome, before]) =>
        before ? { ...outcome, changes: changesSince(outcome.state, before) } : outcome,
      );
      for (const outcome of outcomes) if (this.#hooks.has(outcome.state, ['afterCommit'])) this.#outcomes.push(outcome);
      if (!followed) return;
      await this.#watching(plan, journal, () => this.#hooks.after(outcomes));
      plan = await this.#collect(journal);
    }
    settle(this.session, journal, plan);
  }

  /** Runs the before-hooks of each record once, and of each that those hooks change. Gives the plan as it then is. */
  async #prepare(first: Plan, journal: Journal): Promise<Plan> {
    const hooks = this.#hooks;
    const provisional = new ProvisionalValues(this.session.tenant, journal);
    const [saved, deleted] = [new Set<RecordState>(), new Set<RecordState>()];
    for (let plan = first, round = 0; ; plan = await this.#collect(journal)) {
      provisional.give(plan);
      const writes = [...plan.writes.values()].filter(({ state }) => !saved.has(state));
      const deletes = [...plan.deletes.keys()].filter((state) => !deleted.has(state));
      const runsHooks = writes.some((write) => hooks.precede(write));
      if (!runsHooks && !deletes.some((state) => hasCascades(state) || hooks.has(state, ['beforeDelete']))) return plan;
      if (runsHooks)
        checkLimit('The number of times that hooks gave a save more records', round++, LIMITS.nesting, UNSETTLED);
      checkLimit(
        'The number of records that hooks added to a save',
        plan.writes.size - first.writes.size,
        Math.max(MOST_FROM_HOOKS, 10 * first.writes.size),
        UNSETTLED,
      );
      for (const { state } of writes) saved.add(state);

      await this.#watching(plan, journal, async () => {
        await hooks.before(writes);
        await this.#prepareDeletes(plan, deletes, deleted);
      });
      provisional.takeBack();
    }
  }

  async #prepareDeletes(plan: Plan, first: readonly RecordState[], done: Set<RecordState>): Promise<void> {
    for (let level = first; level.length > 0;) {
      for (const state of level) {
        done.add(state);
        await this.#hooks.call(state, ['beforeDelete']);
      }
      const next = new Set<RecordState>();
      for (const forGood of [true, false]) {
        for (const child of await cascadesOf(
          this.session,
          plan,
          level.filter((state) => plan.deletes.get(state) === forGood),
          forGood,
        )) {
          const state = stateOf(child)!;
          if (plan.deletes.has(state)) continue;
          this.doomed.set(child, forGood);
          plan.deletes.set(state, forGood);
          next.add(state);
        }
      }
      level = [...next];
    }
  }

  /** Runs hooks, and makes whatever they change part of this save. */
  async #watching(plan: Plan, journal: Journal, hooks: () => Promise<void>): Promise<void> {
    const { session } = this;
    // The outermost save looks through the whole graph, and the scope, for all of them.
    const isOutermost = !this.#outer || !this.#outer.#watch;
    const graph = (): RecordState[] => [...plan.states(), ...(isOutermost ? plan.reached : [])];
    const searchesScope = isOutermost && session.models.host.options.hooks?.reach !== 'graph';
    const watch = (this.#watch = new HookWatch(session, journal, graph(), searchesScope));
    const watched = searchesScope ? [...graph(), ...session.records.everything()] : graph();
    watch.ignore(watched.filter((state) => state.saving && this.claimOn(state) === 'other'));
    (session.watches ??= new Set()).add(watch);
    session.updateTracing();
    try {
      await session.models.runningSave.run(this, hooks);
    } finally {
      this.#watch = undefined;
      session.watches.delete(watch);
      watch.finish(graph());
      session.updateTracing();
    }
    watch.checkCertain();
    for (const state of watch.foundInScope) (this.#foundInScope ??= new Set()).add(state);
    for (const { record } of watch.touched) if (!this.roots.has(record)) this.roots.set(record, true);
  }

  /** What is about to be done to each record that has a hook to hear of it, with its row as it still is. */
  #outcomesOf({ writes, deletes }: Plan): [Outcome, (readonly unknown[])?][] {
    const written = [...writes.values()].filter(({ state }) => this.#hooks.wantChanges(state));
    return [
      ...written.map(({ state, isNew }): [Outcome, unknown[]] => [
        { state, action: isNew ? 'create' : 'update' },
        state.row,
      ]),
      ...[...deletes.keys()].map((state): [Outcome] => [{ state, action: 'delete' }]),
    ];
  }

  async #afterCommit(): Promise<void> {
    const { session } = this;
    const tell = async (): Promise<void> => {
      for (const { state, changes } of this.#outcomes) await this.#hooks.tell(state, 'afterCommit', { changes });
    };
    if (session.inTransaction) session.models.host.transactions.afterCommit(session.scope.route, tell);
    else await tell();
  }
}

function changesSince({ mapping, row }: RecordState, before: readonly unknown[]): Outcome['changes'] {
  const written = mapping!.fields.filter(({ index }) => row[index] !== before[index]);
  return Object.fromEntries(
    written.map((field) => [
      field.name,
      { from: field.valueOf(before[field.index]), to: field.valueOf(row[field.index]) },
    ]),
  );
}
