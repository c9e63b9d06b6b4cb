import { invalidQuery } from '@tenon/errors';
import type { RelationProperty } from '@tenon/model-mapping';
import type { Frame } from '@tenon/transaction-manager';
import { membersOf, replaceContents } from '../records/changes';
import type { Checkpoint } from '../records/checkpoint';
import { EditBaseline } from '../records/edit-baseline';
import { Edits, nameOfPart, type RecordPart } from '../records/edits';
import type { Journal } from '../records/journal';
import type { RecordState } from '../records/record-state';
import type { UnitOfWork } from '../records/unit-of-work';

/**
 * Finds out what hooks change, by comparing the records' edits before and after. (Records are plain objects, so there
 * is no event for an edit.) The changes go in the journal, because a retried save runs the hooks again.
 */
export class HookWatch {
  /** The records that the hooks have changed. */
  readonly touched = new Set<RecordState>();
  /** The touched records that only the search of the scope found. Concurrent work may have made those edits. */
  readonly foundInScope = new Set<RecordState>();
  /** The save's graph, and the records that its hooks have loaded, created or saved. */
  readonly #own: Set<RecordState>;
  readonly #ignored = new Set<RecordState>();
  readonly #before = new EditBaseline();
  /** The parts of other records that the hooks have read, and so may have edited in place. */
  readonly #read = new Map<RecordState, Set<RecordPart>>();
  /** Names an edit that could have been made either by the hooks or by another transaction. */
  #uncertain: string | undefined;
  readonly #frame: Frame;

  /** @param searchesScope It also compares every other record of the scope. */
  constructor(
    private readonly unit: UnitOfWork,
    frame: Frame,
    private readonly journal: Journal,
    graph: readonly RecordState[],
    private readonly searchesScope: boolean,
  ) {
    this.#frame = frame;
    this.#own = new Set(graph);
    this.#remember(graph);
    this.#remember(this.#restOfScope());
  }

  /** The scope's other open transactions. Their edits must not be mistaken for edits made by the hooks. */
  get otherTransactions(): Checkpoint[] {
    return this.searchesScope ? [...this.unit.checkpoints].filter((other) => this.#isConcurrent(other)) : [];
  }

  noteTouched(state: RecordState, part: RecordPart, isCertain: boolean): void {
    if (!this.searchesScope) return;
    if (isCertain) this.include(state);
    else this.#read.set(state, (this.#read.get(state) ?? new Set<RecordPart>()).add(part));
  }

  /** Call it when a hook loads or creates a record. Later edits to that record count as made by the hooks. */
  include(state: RecordState): void {
    if (this.#own.has(state)) return;
    this.#own.add(state);
    if (!this.searchesScope && state.mapping) this.#remember([state]);
  }

  /** Call it when a save inside a hook has written these records. This save then writes only their later edits. */
  restart(states: readonly RecordState[]): void {
    for (const state of states) this.#own.add(state);
    this.#remember(states);
  }

  /** Leaves out records that another save is writing. */
  ignore(states: Iterable<RecordState>): void {
    for (const state of states) this.#ignored.add(state);
  }

  /** @param edited The records that were edited while that transaction was open. */
  afterRollbackOf(checkpoint: Checkpoint, edited: readonly RecordState[]): void {
    if (!this.searchesScope || !this.#isConcurrent(checkpoint)) return;
    const others = edited.filter((state) => !this.#own.has(state));
    for (const state of others)
      if (this.#isChanged(state) && !checkpoint.encloses(state.usedIn)) this.#leaveToOtherTransaction(state);
    this.#remember(others);
  }

  /** Journals what the hooks have done to these records so far, so that a rollback undoes it. */
  compare(states: Iterable<RecordState>): void {
    for (const state of states) {
      if (!this.#isChanged(state)) continue;
      const [before, after] = [this.#before.of(state), Edits.of(state)];
      for (const part of before.changedIn(state)) {
        if (typeof part === 'string') this.#journalField(state, part, before, after);
        else this.#journalRelation(state, part, before, after);
      }
      this.touched.add(state);
      this.#before.set(state, after);
    }
  }

  finish(graph: readonly RecordState[]): void {
    const inGraph = new Set(graph);
    // This save does not insert a new record unless a hook has put it in the graph.
    this.compare(
      new Set([...graph, ...[...this.#own].filter((state) => state.status !== 'new' || inGraph.has(state))]),
    );
    const { otherTransactions } = this;
    for (const state of this.#restOfScope().filter((each) => this.#isChanged(each))) {
      if (otherTransactions.some((other) => other.hasSeenEdited(state))) this.#leaveToOtherTransaction(state);
      else for (const found of [this.touched, this.foundInScope]) found.add(state);
    }
  }

  /** Throws if there is an edit that either the hooks or another transaction could have made. */
  checkCertain(): void {
    if (this.#uncertain === undefined) return;
    throw invalidQuery(
      `${this.#uncertain} was edited while this save's hooks and another transaction of the scope were both running, and there is no telling by which. ` +
        "Have the hook load that record, or set hooks: { reach: 'graph' }.",
    );
  }

  /**
   * Attributes the record's edits to another transaction, since no hook assigned to it. An edit stays uncertain if the
   * hooks read that part (they may have changed it in place), or if the part cannot be traced.
   */
  #leaveToOtherTransaction(state: RecordState): void {
    const changed = this.#before.of(state).changedIn(state);
    const part = changed.find((each) => this.#read.get(state)?.has(each) || !this.unit.tracer?.sees(state, each));
    if (part !== undefined) this.#uncertain = `${state.mapping!.name}.${nameOfPart(part)}`;
  }

  #restOfScope(): RecordState[] {
    if (!this.searchesScope) return [];
    return this.unit.records.everything().filter((state) => state.status === 'saved' && !this.#own.has(state));
  }

  /** Marks these records' current edits as not made by the hooks. */
  #remember(states: Iterable<RecordState>): void {
    for (const state of states) this.#before.remember(state);
  }

  #isChanged(state: RecordState): boolean {
    return this.#before.isEditedSince(state) && !this.#ignored.has(state);
  }

  #isConcurrent({ frame }: Checkpoint): boolean {
    return !frame.isWithin(this.#frame) && !this.#frame.isWithin(frame);
  }

  #journalField(state: RecordState, property: string, before: Edits, after: Edits): void {
    const [old, set] = [before.valueOf(state, property), Reflect.get(state.record, property) as unknown];
    this.journal.onUndo(() => {
      const isUntouched = after.has(property)
        ? after.isStillIn(state, property)
        : Object.is(Reflect.get(state.record, property), set);
      if (isUntouched) Reflect.set(state.record, property, old);
    });
  }

  #journalRelation(state: RecordState, property: RelationProperty, before: Edits, after: Edits): void {
    const [was, is] = [before.movesIn(property), after.movesIn(property)];
    const change = (member: object): number => (is.get(member) ?? 0) - (was.get(member) ?? 0);
    const removed = [...new Set([...was.keys(), ...is.keys()])].filter((member) => change(member) < 0);
    const { record } = state;
    const wasLoaded = before.has(property) || state.snapshots?.[property.index] !== undefined;
    this.journal.onUndo(() => {
      const held = property.read(record);
      const members = [...new Set([...membersOf(held).filter((member) => change(member) <= 0), ...removed])];
      if (Array.isArray(held)) replaceContents(held as object[], members);
      else if (!property.many) property.write(record, members[0] ?? (wasLoaded ? null : undefined));
    });
  }
}
