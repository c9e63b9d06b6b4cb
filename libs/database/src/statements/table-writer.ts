import { blame, type Codec, codecFor, encodeUntyped } from '@tenon/db-adapter';
import { type Column, type Dialect, Fragment, type Parameter } from '@tenon/dialect';
import { invalidQuery, isPlainObject, kindOf, quoted } from '@tenon/errors';
import { type BindTypes, type Params, SqlWriter } from './sql-writer';

/** A table's name, or its schema's and its own. */
export type TableName = string | readonly [schema: string, table: string];
export type Values = Readonly<Record<string, unknown>>;

export interface Condition {
  readonly where: unknown;
  readonly params?: Params | undefined;
  readonly bindTypes?: BindTypes | undefined;
  readonly allRows?: boolean | undefined;
}

/** Writes the SQL of `insert`, `update` and `delete` for one table. */
export class TableWriter {
  readonly #name: string;
  readonly #codecs = new Map<string, Codec>();

  /** @param columns Where the table is not known, values go as they are and the server has the last word. */
  constructor(
    table: TableName,
    private readonly columns: readonly Column[] | undefined,
    private readonly dialect: Dialect,
    private readonly forceCasting: boolean,
  ) {
    this.#name = (Array.isArray(table) ? (table as string[]) : [table as string])
      .map((name) => dialect.quote(name))
      .join('.');
  }

  get identity(): Column | undefined {
    return this.columns?.find((column) => column.autoIncrement);
  }

  /** One statement for each run of rows with the same columns that fits the engine's limit. */
  inserts(rows: readonly unknown[]): SqlWriter[] {
    const { dialect, identity } = this;
    const statements: SqlWriter[] = [];
    let current: { writer: SqlWriter; names: string[] } | undefined;
    for (const row of rows) {
      const entries = definedEntries(row, 'A row to insert');
      const values = row as Values;
      const fits =
        current &&
        entries.length > 0 &&
        current.names.length === entries.length &&
        current.names.every((name) => values[name] !== undefined) &&
        current.writer.params.length + entries.length <= dialect.capabilities.maxParameters;
      if (fits) current!.writer.text(', (');
      else {
        current = { writer: this.#writer(), names: entries.map(([name]) => name) };
        statements.push(current.writer.text(`INSERT INTO ${this.#name} `));
        current.writer.text(
          entries.length
            ? `(${current.names.map((name) => dialect.quote(name)).join(', ')}) VALUES (`
            : this.#defaultRow(),
        );
      }
      const { writer, names } = current!;
      names.forEach((name, at) => this.#value(writer.text(at ? ', ' : ''), name, values[name], 'store'));
      if (names.length > 0) writer.text(')');
    }
    if (identity && dialect.capabilities.returning)
      for (const writer of statements) writer.text(` RETURNING ${dialect.quote(identity.name)}`);
    return statements;
  }

  update(changes: unknown, condition: Condition): SqlWriter {
    const entries = definedEntries(changes, 'The changes of update');
    if (entries.length === 0) throw invalidQuery('update was given no column to change.');
    const writer = this.#writer().text(`UPDATE ${this.#name} SET `);
    entries.forEach(([name, value], at) =>
      this.#value(writer.text(`${at ? ', ' : ''}${this.dialect.quote(name)} = `), name, value, 'store'),
    );
    return this.#where(writer, condition, 'update');
  }

  delete(condition: Condition): SqlWriter {
    return this.#where(this.#writer().text(`DELETE FROM ${this.#name}`), condition, 'delete');
  }

  #writer(): SqlWriter {
    return new SqlWriter(this.dialect, this.forceCasting);
  }

  #defaultRow(): string {
    const text = this.dialect
      .compile({ kind: 'insert', table: { kind: 'table', name: '_' }, columns: [], source: { kind: 'rows', rows: [] } })
      .text();
    return text.slice(`INSERT INTO ${this.dialect.quote('_')} `.length);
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
      writer.text(`${at ? ' AND ' : ''}${this.dialect.quote(name)}`);
      this.#comparison(writer, name, value);
    }
    return writer;
  }

  #comparison(writer: SqlWriter, name: string, value: unknown): void {
    const type = this.#column(name)?.type;
    if (value === null) writer.text(' IS NULL');
    else if (Array.isArray(value) && type !== 'array' && type !== 'json') {
      if (value.length === 0) return void writer.text(` ${this.dialect.emptyList(false)}`);
      value.forEach((item, at) => this.#value(writer.text(at ? ', ' : ' IN ('), name, item, 'encode'));
      writer.text(')');
    } else this.#value(writer.text(' = '), name, value, 'encode');
  }

  #value(writer: SqlWriter, name: string, value: unknown, use: 'store' | 'encode'): void {
    if (value instanceof Fragment) return void writer.text('(').sql(value).text(')');
    try {
      writer.parameter(this.#encode(name, value, use));
    } catch (error) {
      throw blame(error, `Column ${quoted(name)}`, use === 'store' ? 'INVALID_VALUE' : 'INVALID_QUERY');
    }
  }

  #encode(name: string, value: unknown, use: 'store' | 'encode'): Parameter {
    const column = this.#column(name);
    if (value === null || !column) return encodeUntyped(value, this.dialect);
    const { type } = column;
    // Text for these is taken as the engine's own form of the value. So is anything for the looser types.
    const spelt = typeof value === 'string' && (type === 'json' || type === 'array' || type === 'time');
    const loose = typeof value === 'number' ? type === 'boolean' : typeof value === 'boolean' && type.includes('int');
    if (spelt || (loose && use === 'store')) return typeof value === 'string' ? value : Number(value);
    if (value instanceof Date && type.match(/char|text/)) return encodeUntyped(value, this.dialect);
    if (use === 'store' && typeof value === 'object' && !Buffer.isBuffer(value) && type === 'text')
      return JSON.stringify(value);
    let codec = this.#codecs.get(name);
    if (!codec) this.#codecs.set(name, (codec = codecFor(column, this.dialect)));
    return codec[use](value);
  }

  #column(name: string): Column | undefined {
    return (
      this.columns?.find((column) => column.name === name) ??
      this.columns?.find((column) => column.name.toLowerCase() === name.toLowerCase())
    );
  }
}

function definedEntries(values: unknown, what: string): [string, unknown][] {
  if (typeof values !== 'object' || values === null || Array.isArray(values)) {
    throw invalidQuery(`${what} must be an object of columns and values, not ${kindOf(values)}.`);
  }
  return Object.entries(values).filter(([, value]) => value !== undefined);
}
