import { nameOfPart, type RecordPart } from './edits';
import type { RecordState } from './record-state';

/**
 * Called in the async context of the code that touched the record.
 * @param isCertain It assigned to the part. Otherwise it may have edited it in place, as it could an array that it read.
 */
type OnTouch = (state: RecordState, part: RecordPart, isCertain: boolean) => void;

/**
 * Finds out *who* edits records, by turning their properties into accessors for a while. That slows them, so it is used
 * only while comparing cannot tell: when a save's hooks and another transaction run at once in one scope.
 */
export class EditTracer {
  /** For each traced part, the step that makes it a plain property again. */
  readonly #traced = new Map<RecordState, Map<RecordPart, () => void>>();

  constructor(private readonly onTouch: OnTouch) {}

  trace(state: RecordState): void {
    if (this.#traced.has(state) || !state.mapping) return;
    const parts = new Map<RecordPart, () => void>();
    this.#traced.set(state, parts);
    const { fields, definition } = state.mapping;
    for (const part of [...fields.map(({ property }) => property), ...definition.relations]) {
      const untrace = this.#tracePart(state, part);
      if (untrace) parts.set(part, untrace);
    }
  }

  /** False for a part that the class keeps behind an accessor of its own. */
  sees(state: RecordState, part: RecordPart): boolean {
    return this.#traced.get(state)?.has(part) ?? false;
  }

  stop(): void {
    for (const parts of this.#traced.values()) for (const untrace of parts.values()) untrace();
    this.#traced.clear();
  }

  #tracePart(state: RecordState, part: RecordPart): (() => void) | undefined {
    const { record } = state;
    const name = nameOfPart(part);
    const own = Object.getOwnPropertyDescriptor(record, name);
    if (own ? !own.writable || !own.configurable : name in record || !Object.isExtensible(record)) return undefined;
    let value: unknown = own?.value;
    let enumerable = own?.enumerable ?? false;
    const get = (): unknown => {
      if (typeof value === 'object' && value !== null) this.onTouch(state, part, false);
      return value;
    };
    const set = (next: unknown): void => {
      if (!own && !enumerable) Object.defineProperty(record, name, { enumerable: (enumerable = true) });
      value = next;
      this.onTouch(state, part, true);
    };
    Object.defineProperty(record, name, { get, set, enumerable, configurable: true });
    return () => {
      if (Object.getOwnPropertyDescriptor(record, name)?.get !== get) return;
      if (own || enumerable) Reflect.defineProperty(record, name, { value, writable: true });
      else Reflect.deleteProperty(record, name);
    };
  }
}
