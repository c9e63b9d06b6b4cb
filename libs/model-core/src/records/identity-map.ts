import type { Definition } from '../definition/definition';
import type { RecordState } from './record-state';

/** One record for each row. */
export class IdentityMap {
  #byModel: Map<Definition, Map<unknown, RecordState>> | undefined = undefined;

  of(definition: Definition): Map<unknown, RecordState> {
    let records = (this.#byModel ??= new Map<Definition, Map<unknown, RecordState>>()).get(definition);
    if (!records) this.#byModel.set(definition, (records = new Map<unknown, RecordState>()));
    return records;
  }

  /** Unless another record stands for its row already. */
  add(state: RecordState): void {
    const { mapping, row } = state;
    const key = mapping!.identify(row);
    const records = this.of(mapping!.definition);
    if (key !== undefined && !records.has(key)) records.set(key, state);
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

  clear(): void {
    this.#byModel = undefined;
  }
}
