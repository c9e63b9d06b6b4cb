import { invalidQuery } from '@tenon/errors';
import type { RelationProperty } from '@tenon/model-mapping';
import type { Frame } from '@tenon/transaction-manager';
import { hasEdits, membersOf, refill } from '../records/changes';
import type { Checkpoint } from '../records/checkpoint';
import { Edits, type Part } from '../records/edits';
import type { Journal } from '../records/journal';
import type { RecordState } from '../records/record-state';
import type { ModelSession } from '../session/model-session';

/**
 * Finds out what hooks change. Records are plain objects that tell no one when they are edited, so it compares their
 * edits before and after. What it finds goes in the journal: a save that is repeated runs the hooks again.
 */
export class HookWatch {
  /** The records that the hooks have changed. */
  readonly touched = new Set<RecordState>();
  /** Those of them that only the search of the scope found. Other work may have made those edits. */
  readonly foundInScope = new Set<RecordState>();
  /** The save's graph, and the records that its hooks have loaded, created or saved. */
  readonly #own: Set<RecordState>;
  readonly #ignored = new Set<RecordState>();
  readonly #before = new Map<RecordState, Edits>();
  /** The parts of other records that the hooks have read, and so may have edited in place. */
  readonly #read = new Map<RecordState, Set<Part>>();
  /** An edit that may be the hooks' or another transaction's. */
  #uncertain: string | undefined;
  readonly #frame: Frame;

  /** @param searchesScope It also compares every other record of the scope. */
  constructor(
    private readonly session: ModelSession,
    private readonly journal: Journal,
    graph: readonly RecordState[],
    private readonly searchesScope: boolean,
  ) {
    this.#frame = session.frame!;
    this.#own = new Set(graph);
    this.#remember(graph);
    this.#remember(this.#restOfScope());
  }

  /** The scope's other open transactions, whose edits the search of the scope must not take for the hooks'. */
  get rivals(): Checkpoint[] {
    return this.searchesScope ? [...this.session.unit.checkpoints].filter((other) => this.#runsBeside(other)) : [];
  }

  noteTouched(state: RecordState, part: Part, isCertain: boolean): void {
    if (!this.searchesScope) return;
    if (isCertain) this.include(state);
    else this.#read.set(state, (this.#read.get(state) ?? new Set<Part>()).add(part));
  }

  /** The hooks have been given this record, so what happens to it from now on is their doing. */
  include(state: RecordState): void {
    if (this.#own.has(state)) return;
    this.#own.add(state);
    if (!this.searchesScope && state.mapping) this.#remember([state]);
  }

  /** A hook's own save has written these. Only later edits are left for this save. */
  restart(states: readonly RecordState[]): void {
    for (const state of states) this.#own.add(state);
    this.#remember(states);
  }

  /** These are another save's to write, and so are the changes that they undergo. */
  ignore(states: Iterable<RecordState>): void {
    for (const state of states) this.#ignored.add(state);
  }

  /** @param edited The records that were edited while that transaction was open. */
  afterRollbackOf(checkpoint: Checkpoint, edited: readonly RecordState[]): void {
    if (!this.searchesScope || !this.#runsBeside(checkpoint)) return;
    const others = edited.filter((state) => !this.#own.has(state));
    for (const state of others)
      if (this.#isChanged(state) && !checkpoint.encloses(state.usedIn)) this.#leaveToRival(state);
    this.#remember(others);
  }

  /** Notes what the hooks have done to these records so far, so that a rollback takes it back. */
  compare(states: Iterable<RecordState>): void {
    for (const state of states) {
      if (!this.#isChanged(state)) continue;
      const [before, after] = [this.#before.get(state) ?? Edits.NONE, Edits.of(state)];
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
    // A new record that a hook has neither saved nor put in the graph is not this save's to insert.
    this.compare(
      new Set([...graph, ...[...this.#own].filter((state) => state.status !== 'new' || inGraph.has(state))]),
    );
    const { rivals } = this;
    for (const state of this.#restOfScope().filter((each) => this.#isChanged(each))) {
      if (rivals.some((rival) => rival.hasSeenEdited(state))) this.#leaveToRival(state);
      else for (const found of [this.touched, this.foundInScope]) found.add(state);
    }
  }

  /** Throws if an edit may be the hooks', and so cannot be left out, but may also be another transaction's. */
  checkCertain(): void {
    if (this.#uncertain === undefined) return;
    throw invalidQuery(
      `${this.#uncertain} was edited while this save's hooks and another transaction of the scope were both running, and there is no telling by which. ` +
        "Have the hook load that record, or set hooks: { reach: 'graph' }.",
    );
  }

  /** The hooks did not assign to this record. That proves nothing for a part which they read, or which cannot be traced. */
  #leaveToRival(state: RecordState): void {
    const changed = (this.#before.get(state) ?? Edits.NONE).changedIn(state);
    const part = changed.find(
      (each) => this.#read.get(state)?.has(each) || !this.session.unit.tracer?.sees(state, each),
    );
    if (part !== undefined) this.#uncertain = `${state.mapping!.name}.${typeof part === 'string' ? part : part.name}`;
  }

  #restOfScope(): RecordState[] {
    if (!this.searchesScope) return [];
    return this.session.unit.records.everything().filter((state) => state.status === 'saved' && !this.#own.has(state));
  }

  /** Marks these records' current edits as not made by the hooks. */
  #remember(states: Iterable<RecordState>): void {
    for (const state of states) {
      if (hasEdits(state)) this.#before.set(state, Edits.of(state));
      else this.#before.delete(state);
    }
  }

  #isChanged(state: RecordState): boolean {
    const before = this.#before.get(state);
    return (before ? before.changedIn(state).length > 0 : hasEdits(state)) && !this.#ignored.has(state);
  }

  #runsBeside({ frame }: Checkpoint): boolean {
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
    const wasLoaded = before.has(property) || state.links?.[property.index] !== undefined;
    this.journal.onUndo(() => {
      const held = property.read(record);
      const members = [...new Set([...membersOf(held).filter((member) => change(member) <= 0), ...removed])];
      if (Array.isArray(held)) refill(held as object[], members);
      else if (!property.many) property.write(record, members[0] ?? (wasLoaded ? null : undefined));
    });
  }
}
