import { invalidQuery } from '@tenon/errors';
import { checkMode, type DecodedRows, type FetchMode, type Row, type RowIn, shaper } from './row-shapes';

/** A query's rows, all in memory, with a position among them. */
export class Result<T = Row> implements Iterable<T> {
  /** The columns' names, in order. */
  readonly columns: readonly string[];
  readonly numRows: number;
  readonly #rows: unknown[][];
  #shape: (row: unknown[]) => unknown;
  #position = 0;

  /** @internal */
  constructor({ columns, rows }: DecodedRows, mode: FetchMode | undefined) {
    this.columns = columns;
    this.numRows = rows.length;
    this.#rows = rows;
    this.#shape = shaper(columns, mode);
  }

  /** The next row, or `null` after the last. */
  fetch(): T | null {
    return this.#position < this.numRows ? (this.#shape(this.#rows[this.#position++]!) as T) : null;
  }

  /** The rows that have not been fetched yet. */
  fetchAll(): T[] {
    const rest = this.#rows.slice(this.#position);
    this.#position = this.numRows;
    return rest.map((row) => this.#shape(row) as T);
  }

  /** Makes the row at `position`, counted from 0, the next. */
  seek(position: number): this {
    if (!Number.isInteger(position) || position < 0 || position > this.numRows) {
      throw invalidQuery(`seek takes a position from 0 to ${this.numRows}.`);
    }
    this.#position = position;
    return this;
  }

  setFetchMode<Mode extends FetchMode>(mode: Mode): Result<RowIn<Mode>> {
    this.#shape = shaper(this.columns, checkMode(mode));
    return this as Result<unknown> as Result<RowIn<Mode>>;
  }

  /** Every row from the first, whatever the position. */
  *[Symbol.iterator](): Iterator<T> {
    for (const row of this.#rows) yield this.#shape(row) as T;
  }
}
