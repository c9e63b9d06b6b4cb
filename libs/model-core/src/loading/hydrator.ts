import type { Mapping } from '../mapping/mapping';
import type { ReadOptions } from '../querying/find-options';
import type { Shape } from '../querying/shape';
import { IdentityMap } from '../records/identity-map';
import { mergeOlderRow, mergeRow } from '../records/merge-row';
import { RecordState } from '../records/record-state';
import { hasOvertaken, writeClock } from '../records/write-clock';
import type { Session } from '../session';

const AFTER_FETCH = ['afterFetch'] as const;

/** Turns the rows of one read, and of all that it includes, into records. */
export class Hydrator {
  readonly plain: boolean;
  readonly #readOnly: boolean;
  /** Where the records that it builds go. */
  readonly #records: IdentityMap;
  #afterwards: (() => unknown)[] | undefined;

  /**
   * @param remembered The scope keeps the records. Otherwise it only lends those that it has already.
   * @param began The write clock from before the rows were asked for.
   */
  constructor(
    readonly session: Session,
    { plain = false, readOnly = false }: ReadOptions,
    remembered = true,
    public began = writeClock(),
  ) {
    this.plain = plain;
    this.#readOnly = readOnly;
    this.#records = remembered && !readOnly ? session.records : new IdentityMap();
  }

  /** Its records are the scope's. */
  get isTracking(): boolean {
    return !this.plain && !this.#readOnly;
  }

  /** The rows become the records' own. */
  hydrate(shape: Shape, given: unknown[][]): object[] {
    const { mapping, fields } = shape;
    const rows = fields.length === mapping.fields.length ? given : given.map((row) => spread(shape, row));
    return this.plain ? this.#plainRows(shape, rows) : this.#tracked(mapping, rows);
  }

  /** Does what had to wait for the includes. Gives a promise only if there is any such thing. */
  finish(): Promise<void> | undefined {
    const steps = this.#afterwards;
    return (
      steps &&
      this.session.within(async () => {
        for (const step of steps) await step();
      })
    );
  }

  #plainRows({ mapping: { code }, unasked }: Shape, rows: unknown[][]): object[] {
    const records = rows.map((row) => (code.keep(row), code.buildPlain(row)));
    for (const { name } of unasked)
      (this.#afterwards ??= []).push(() => records.forEach((record) => Reflect.deleteProperty(record, name)));
    return records;
  }

  #tracked(mapping: Mapping, rows: unknown[][]): object[] {
    const { session } = this;
    const { code, definition } = mapping;
    const { hooks } = session.models;
    const readOnly = this.#readOnly;
    const own = this.#records.of(definition);
    const lent = this.#records === session.records || readOnly ? undefined : session.records.of(definition);
    const hooked = hooks.has(definition, AFTER_FETCH);
    return rows.map((row) => {
      code.keep(row);
      const key = mapping.identify(row);
      const known = own.get(key) ?? lent?.get(key);
      if (known) {
        if (hasOvertaken(known, this.began)) mergeOlderRow(known, mapping, row);
        else mergeRow(known, mapping, row);
        return known.record;
      }
      const record = code.build(row);
      const state = new RecordState(record, session, mapping, row, 'saved', readOnly);
      if (key !== undefined) own.set(key, state);
      if (hooked)
        (this.#afterwards ??= []).push(() => hooks.call(definition, 'afterFetch', { record, tenant: session.tenant }));
      return record;
    });
  }
}

function spread({ mapping, fields }: Shape, selected: readonly unknown[]): unknown[] {
  const row = new Array<unknown>(mapping.fields.length).fill(undefined);
  for (const [at, { index }] of fields.entries()) row[index] = selected[at];
  return row;
}
