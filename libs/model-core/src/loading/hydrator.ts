import type { Mapping } from '@tenon/model-mapping';
import type { Shape } from '../conditions/shape';
import type { ReadOptions } from '../inputs/read-options';
import { IdentityMap } from '../records/identity-map';
import { mergeOlderRow, rowDiffers } from '../records/merge-row';
import { RecordState } from '../records/record-state';
import type { ModelSession } from '../session/model-session';
import { readAgain } from './read-again';
import { ReadView } from './read-view';

const AFTER_FETCH = ['afterFetch'] as const;

/** Turns the rows of one read, and of all that it includes, into records. */
export class Hydrator {
  readonly plain: boolean;
  readonly #readOnly: boolean;
  /** Where the records that it builds go. */
  readonly #records: IdentityMap;
  #afterwards: (() => unknown)[] | undefined;
  /** Records that differ from a replica's rows. Either could be newer, so they are read again from the primary. */
  #conflicting: Map<Mapping, RecordState[]> | undefined;

  /**
   * @param remembered The new records join the scope's identity map. Otherwise only the records already in it are
   * reused.
   * @param view Made before the rows were asked for.
   */
  constructor(
    readonly session: ModelSession,
    options: ReadOptions,
    remembered = true,
    public view = new ReadView(session, options),
  ) {
    const { plain = false, readOnly = false } = options;
    this.plain = plain;
    this.#readOnly = readOnly;
    this.#records = remembered && !readOnly ? session.unit.records : new IdentityMap();
  }

  /** Whether it returns the scope's own records, rather than plain rows or read-only copies. */
  get isTracking(): boolean {
    return !this.plain && !this.#readOnly;
  }

  /** The records keep the given arrays, so the caller must not reuse them. */
  hydrate(shape: Shape, given: unknown[][]): object[] {
    const { mapping, fields } = shape;
    const rows = fields.length === mapping.fields.length ? given : given.map((row) => spread(shape, row));
    return this.plain ? this.#plainRows(shape, rows) : this.#tracked(mapping, rows);
  }

  /** Call it before each level of includes is asked for. Returns the write clock's time. */
  async beginLevel(): Promise<number> {
    // Includes follow the records' keys, so those must be right first.
    if (this.#conflicting) await this.#readFromPrimary();
    // A level's rows are compared with the records before they get here, wherever they come from.
    this.view = new ReadView(this.session, { primary: true });
    return this.view.began;
  }

  /**
   * Runs the steps that had to wait for the includes, such as afterFetch hooks. Returns a promise only if there are
   * any.
   */
  finish(): Promise<void> | undefined {
    if (this.#conflicting) return this.#readFromPrimary().then(() => this.finish());
    const steps = this.#afterwards;
    return (
      steps &&
      this.session.within(async () => {
        for (const step of steps) await step();
      })
    );
  }

  #plainRows({ mapping: { code }, unasked }: Shape, rows: unknown[][]): object[] {
    const records = rows.map((row) => (code.toStored(row), code.buildPlain(row)));
    for (const { name } of unasked)
      (this.#afterwards ??= []).push(() => records.forEach((record) => Reflect.deleteProperty(record, name)));
    return records;
  }

  #tracked(mapping: Mapping, rows: unknown[][]): object[] {
    const { session, view } = this;
    const { code, definition } = mapping;
    const { hooks } = session.services;
    const readOnly = this.#readOnly;
    const own = this.#records.of(definition);
    const inScope =
      this.#records === session.unit.records || readOnly ? undefined : session.unit.records.of(definition);
    const hooked = hooks.has(definition, AFTER_FETCH);
    const isTracked = this.#records === session.unit.records;
    const copies = readOnly ? undefined : view.checkpoint?.copies.of(definition);
    return rows.map((row) => {
      code.toStored(row);
      const key = mapping.identify(row);
      const known = copies?.get(key) ?? own.get(key) ?? inScope?.get(key);
      if (known && !view.needsCopy(known, mapping, row)) {
        this.#update(known, mapping, row);
        return known.record;
      }
      const record = code.build(row);
      const state = new RecordState(record, session.unit, mapping, row, 'saved', readOnly);
      view.stamp(state);
      if (known) this.#keepCopy(state);
      else if (key !== undefined) own.set(key, state);
      if (isTracked) session.unit.noteLoaded(state);
      if (hooked)
        (this.#afterwards ??= []).push(() => hooks.call(definition, 'afterFetch', { record, tenant: session.tenant }));
      return record;
    });
  }

  #update(known: RecordState, mapping: Mapping, row: readonly unknown[]): void {
    const { view, session } = this;
    view.share(known);
    session.unit.noteLoaded(known);
    if (!view.mayLag || !rowDiffers(known, mapping, row)) return view.merge(known, mapping, row);
    mergeOlderRow(known, mapping, row);
    const conflicting = (this.#conflicting ??= new Map<Mapping, RecordState[]>());
    if (!conflicting.has(mapping)) conflicting.set(mapping, []);
    conflicting.get(mapping)!.push(known);
  }

  #keepCopy(state: RecordState): void {
    if (this.#records !== this.session.unit.records) return;
    this.view.checkpoint?.copies.add(state);
    this.session.unit.records.addOther(state);
  }

  async #readFromPrimary(): Promise<void> {
    const conflicting = this.#conflicting!;
    this.#conflicting = undefined;
    for (const [mapping, states] of conflicting) {
      const view = new ReadView(this.session, { primary: true });
      const rows = await readAgain(this.session, mapping, states, 'reading it again');
      for (const [at, row] of rows.entries()) if (row) view.merge(states[at]!, mapping, row);
    }
  }
}

function spread({ mapping, fields }: Shape, selected: readonly unknown[]): unknown[] {
  const row = new Array<unknown>(mapping.fields.length).fill(undefined);
  for (const [at, { index }] of fields.entries()) row[index] = selected[at];
  return row;
}
