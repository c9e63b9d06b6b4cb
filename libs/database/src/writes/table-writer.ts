import { dataTypeOf } from '@tenon/db-adapter';
import { type Dialect, Fragment } from '@tenon/dialect';
import { invalidQuery, isPlainObject, kindOf, quoted } from '@tenon/errors';
import { type BindTypes, type Params, SqlWriter } from '../statements/sql-writer';
import type { ColumnValues, Use } from './column-values';
import { holdsTimesAsGiven, timeCondition } from './time-condition';

export type Values = Readonly<Record<string, unknown>>;

export interface Condition {
  readonly where: unknown;
  readonly params?: Params | undefined;
  readonly bindTypes?: BindTypes | undefined;
  readonly allRows?: boolean | undefined;
}

export interface Write {
  readonly writer: SqlWriter;
  /** How many keys the server generates for it. */
  readonly generatedKeys?: number;
}

/** The text and bytes bound to one INSERT. MySQL hangs up on a packet above 16 MiB, and a character may take 3 bytes. */
const FULL_INSERT = 2 * 1024 * 1024;

/** Writes the SQL of `insert`, `update` and `delete` for one table. */
export class TableWriter {
  /** @param table Quoted, and qualified if need be. */
  constructor(
    private readonly table: string,
    private readonly values: ColumnValues,
    private readonly dialect: Dialect,
    private readonly forceCasting: boolean,
  ) {}

  inserts(rows: readonly unknown[]): Write[] {
    return this.#batches(rows).map((batch) => this.#insert(batch));
  }

  update(changes: unknown, condition: Condition): Write {
    const entries = definedEntries(changes, 'The changes of update');
    if (entries.length === 0) throw invalidQuery('update was given no column to change.');
    const writer = this.#writer().text(`UPDATE ${this.table} SET `);
    entries.forEach(([name, value], at) =>
      this.#value(writer.text(`${at ? ', ' : ''}${this.dialect.quote(name)} = `), name, value, 'store'),
    );
    return { writer: this.#where(writer, condition, 'update') };
  }

  delete(condition: Condition): Write {
    return { writer: this.#where(this.#writer().text(`DELETE FROM ${this.table}`), condition, 'delete') };
  }

  #writer(): SqlWriter {
    return new SqlWriter(this.dialect, this.forceCasting);
  }

  #isIdentity(name: string): boolean {
    return this.values.identity !== undefined && this.values.column(name) === this.values.identity;
  }

  /** The runs of rows that have the same columns and fit one statement. */
  #batches(rows: readonly unknown[]): Map<string, unknown>[][] {
    const batches: Map<string, unknown>[][] = [];
    let size = 0;
    for (const given of rows) {
      // NULL asks for a generated key on two engines, and so it does here on all.
      const entries = definedEntries(given, 'A row to insert').filter(
        ([name, value]) => value !== null || !this.#isIdentity(name),
      );
      const batch = batches.at(-1);
      const rowSize = entries.reduce((sum, [, value]) => sum + sizeOf(value), 0);
      const fits =
        entries.length > 0 &&
        batch?.[0]!.size === entries.length &&
        entries.every(([name]) => batch[0]!.has(name)) &&
        (batch.length + 1) * entries.length <= this.dialect.capabilities.maxParameters &&
        size + rowSize <= FULL_INSERT;
      size = fits ? size + rowSize : rowSize;
      if (fits) batch.push(new Map(entries));
      else batches.push([new Map(entries)]);
    }
    return batches;
  }

  #insert(rows: readonly Map<string, unknown>[]): Write {
    const { dialect } = this;
    const { identity } = this.values;
    const names = [...rows[0]!.keys()];
    const writer = this.#writer().text(`INSERT INTO ${this.table} `);
    if (names.length === 0) writer.text(dialect.defaultRow);
    else {
      writer.text(`(${names.map((name) => dialect.quote(name)).join(', ')}) VALUES `);
      for (const [position, row] of rows.entries()) {
        writer.text(position ? ', (' : '(');
        names.forEach((name, at) => this.#value(writer.text(at ? ', ' : ''), name, row.get(name), 'store'));
        writer.text(')');
      }
    }
    if (identity && dialect.capabilities.returning) writer.text(` RETURNING ${dialect.quote(identity.name)}`);
    return { writer, generatedKeys: identity && !names.some((name) => this.#isIdentity(name)) ? rows.length : 0 };
  }

  #where(writer: SqlWriter, { where, params, bindTypes, allRows }: Condition, call: string): SqlWriter {
    const isText = typeof where === 'string' || where instanceof Fragment;
    if (!isText && where != null && !isPlainObject(where)) {
      throw invalidQuery(`The where of ${call} is an object, a sql fragment or text, not ${kindOf(where)}.`);
    }
    const entries = isText ? [] : Object.entries(where ?? {});
    if (isText ? this.#writer().sql(where, params, bindTypes).finish().trim() === '' : entries.length === 0) {
      if (allRows === true) return writer;
      throw invalidQuery(`${call} with an empty where would reach all rows. If you mean that, pass { allRows: true }.`);
    }
    writer.text(' WHERE ');
    if (isText) return writer.sql(where, params, bindTypes);
    for (const [at, [name, value]] of entries.entries()) {
      if (value === undefined)
        throw invalidQuery(`${quoted(name)} is undefined in the where of ${call}. For NULL, pass null.`);
      this.#comparison(writer.text(at ? ' AND ' : ''), name, value);
    }
    return writer;
  }

  #comparison(writer: SqlWriter, name: string, value: unknown): void {
    const described = this.values.column(name);
    const type = described && dataTypeOf(described);
    const column = this.dialect.quote(name);
    if (value === null) writer.text(`${column} IS NULL`);
    else if (holdsTimesAsGiven(this.dialect, described) && ![value].flat().some((item) => item instanceof Fragment)) {
      const times = [value].flat().map((item) => this.values.parameter(name, item, 'encode'));
      writer.text(times.includes(null) ? `(${column} IS NULL OR ` : '(');
      writer.sql(...timeCondition(this.dialect, described, times)).text(')');
    } else if (Array.isArray(value) && !type?.isArray && !type?.isDocument) {
      if (value.length === 0) return void writer.text(`${column} ${this.dialect.emptyList(false)}`);
      const orNull = value.includes(null);
      writer.text(`${orNull ? `(${column} IS NULL OR ` : ''}${column} IN (`);
      value.forEach((item, at) => this.#value(writer.text(at ? ', ' : ''), name, item, 'encode'));
      writer.text(orNull ? '))' : ')');
    } else if (type?.isDocument && !(value instanceof Fragment)) {
      writer.text(`${column} = `).document(this.values.parameter(name, value, 'encode'));
    } else this.#value(writer.text(`${column} = `), name, value, 'encode');
  }

  #value(writer: SqlWriter, name: string, value: unknown, use: Use): void {
    if (value instanceof Fragment) writer.text('(').sql(value).text(')');
    else writer.parameter(this.values.parameter(name, value, use));
  }
}

function definedEntries(values: unknown, what: string): [string, unknown][] {
  // A Map, a Date or a promise that was not awaited has no entries, and would pass for a row of defaults.
  if (Object.prototype.toString.call(values) !== '[object Object]' || values instanceof Fragment) {
    throw invalidQuery(`${what} must be an object of columns and values, not ${kindOf(values)}.`);
  }
  return Object.entries(values as Values).filter(([, value]) => value !== undefined);
}

function sizeOf(value: unknown): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return value.length;
  if (!Array.isArray(value) && !isPlainObject(value)) return 0;
  try {
    return JSON.stringify(value).length;
  } catch {
    // Whether it may hold a bigint is for its column to say.
    return 0;
  }
}
