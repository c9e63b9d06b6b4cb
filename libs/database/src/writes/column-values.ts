import { type Codec, codecFor, type DataType, dataTypeOf, encodeUntyped, withSubject } from '@tenon/db-adapter';
import type { Column, Dialect, Parameter } from '@tenon/dialect';
import { isPlainObject, quoted } from '@tenon/errors';
import type { Columns } from './column-cache';

/** To be written to a column, or compared with it. */
export type Use = 'store' | 'encode';

/** Turns values into parameters for one table's columns. A value for an unknown column is left to the server. */
export class ColumnValues {
  readonly identity: Column | undefined;
  readonly #known = new Map<string, { column: Column; type: DataType; codec: Codec } | undefined>();

  constructor(
    private readonly columns: Columns,
    private readonly dialect: Dialect,
  ) {
    this.identity = columns?.find((column) => column.autoIncrement);
  }

  column(name: string): Column | undefined {
    return this.#find(name)?.column;
  }

  parameter(name: string, value: unknown, use: Use): Parameter {
    const known = value === null ? undefined : this.#find(name);
    try {
      if (!known || known.type.bypassesCodec(value)) return encodeUntyped(value, this.dialect);
      if (typeof value === 'boolean' && known.type.isInteger) return Number(value);
      // JSON is kept in plain text columns too, above all on SQLite.
      const isDocument =
        use === 'store' && known.column.type === 'text' && (isPlainObject(value) || Array.isArray(value));
      return (isDocument ? codecFor({ type: 'json' }, this.dialect) : known.codec)[use](value);
    } catch (error) {
      throw withSubject(error, `Column ${quoted(name)}`, use === 'store' ? 'INVALID_VALUE' : 'INVALID_QUERY');
    }
  }

  #find(name: string): { column: Column; type: DataType; codec: Codec } | undefined {
    if (!this.#known.has(name)) {
      const column =
        this.columns?.find((candidate) => candidate.name === name) ??
        this.columns?.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase());
      this.#known.set(name, column && { column, type: dataTypeOf(column), codec: codecFor(column, this.dialect) });
    }
    return this.#known.get(name);
  }
}
