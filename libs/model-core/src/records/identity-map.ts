import type { Definition } from '@tenon/model-mapping';
import type { RecordState } from './record-state';

/** One record for each row. */
export class IdentityMap {
  #byModel: Map<Definition, Map<unknown, RecordState>> | undefined = undefined;
  /** Records of the scope that do not stand for a row: new ones, and transactions' own copies. */
  #others: Set<RecordState> | undefined = undefined;

  of(definition: Definition): Map<unknown, RecordState> {
    let records = (this.#byModel ??= new Map<Definition, Map<unknown, RecordState>>()).get(definition);
    if (!records) this.#byModel.set(definition, (records = new Map<unknown, RecordState>()));
    return records;
  }

  /** Does nothing if the row already has a record, unless that one was read in a transaction that rolled back. */
  add(state: RecordState): void {
    const { mapping, row } = state;
    const key = mapping!.identify(row);
    const records = this.of(mapping!.definition);
    const holder = records.get(key);
    if (key !== undefined && (!holder || holder.source?.rolledBack)) records.set(key, state);
  }

  addOther(state: RecordState): void {
    (this.#others ??= new Set()).add(state);
  }

  /** Whether it was among the others. */
  removeOther(state: RecordState): boolean {
    return this.#others?.delete(state) ?? false;
  }

  /** Whether it was there. */
  remove(state: RecordState): boolean {
    if (state.status !== 'saved') return false;
    const key = state.mapping!.identify(state.row);
    const records = this.of(state.mapping!.definition);
    return records.get(key) === state && records.delete(key);
  }

  byModel(): Iterable<[Definition, ReadonlyMap<unknown, RecordState>]> {
    return this.#byModel ?? [];
  }

  *all(): Generator<RecordState, void> {
    for (const records of this.#byModel?.values() ?? []) yield* records.values();
  }

  /** Like `all`, but includes new records and transactions' copies. */
  everything(): RecordState[] {
    const states = [...(this.#others ?? [])];
    for (const records of this.#byModel?.values() ?? []) for (const state of records.values()) states.push(state);
    return states;
  }

  clear(): void {
    this.#byModel = this.#others = undefined;
  }
}
