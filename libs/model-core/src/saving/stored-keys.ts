import { expr, type Expression, type Parameter } from '@tenon/dialect';
import { TenonError } from '@tenon/errors';
import type { Field, Mapping } from '@tenon/model-mapping';
import { matchKeysExactly, matchKeysLoosely } from '../conditions/lists';
import { StatementContext } from '../conditions/source';
import { selectWhole } from '../loading/key-loader';
import type { ModelSession } from '../session/model-session';
import type { TableFacts } from '../writing/table-facts';

/** Whether the engine is sure to store this value of a key as it is, and not padded, trimmed or rounded. */
export function isStoredAsSent({ type, column }: Field, value: unknown): boolean {
  return type.isStoredAsSent(value, column);
}

/** MySQL trims a CHAR and pads a BINARY, and may then not find either by the value that it was given. */
function fitted({ type, column: { nativeType, size } }: Field, value: Parameter): Parameter {
  if (type.isPadded && typeof value === 'string') return value.replace(/(?<! ) +$/, '');
  return /^binary\(/i.test(nativeType) && Buffer.isBuffer(value) ? Buffer.concat([value], size ?? undefined) : value;
}

/** The column by which SQLite finds a row whatever becomes of its key. */
export function rowIdOf({ dialect }: Mapping, { table }: TableFacts): string[] {
  const { rowIdColumn } = dialect.traits;
  const hasOne = rowIdColumn && table && !table.options?.withoutRowid && !table.options?.using;
  // A key that is the row id takes that along when it changes.
  return hasOne && !table.columns.some(({ autoIncrement }) => autoIncrement) ? [rowIdColumn] : [];
}

export function keyLost({ name, table }: Mapping): TenonError {
  return new TenonError(
    'QUERY_FAILED',
    `The row of a ${name} cannot be found by the key that it was written with, so nothing was saved. A trigger, or the column's type, changes the key, and this server cannot say to what. Give the record the key that it will have.`,
    { table: table.name },
  );
}

/** Reads the rows that a save has just written, to learn what the database made of them. */
export class StoredRows {
  constructor(
    private readonly session: ModelSession,
    private readonly mapping: Mapping,
  ) {}

  /** Each key's row, in the driver's form; `undefined` where there is none. */
  async byKeys(sent: readonly Parameter[][]): Promise<(unknown[] | undefined)[]> {
    const { key, dialect } = this.mapping;
    const keys = dialect.traits.adjustsFixedWidthValues
      ? sent.map((values) => key.map((field, at) => fitted(field, values[at]!)))
      : sent;
    const source = new StatementContext(this.session).root(this.mapping);
    const found = keys.length === 1 ? [] : await this.#select(matchKeysLoosely(source, key, keys));
    const byToken = new Map(found.map((row) => [this.#tokenOf(key.map(({ index }) => row[index])), row]));
    const rows: (unknown[] | undefined)[] = [];
    // Only the database knows which other spellings its collation takes for the same key.
    for (const values of keys)
      rows.push(
        byToken.get(this.#tokenOf(values)) ?? (await this.#select(matchKeysExactly(source, key, [values])[0]!))[0],
      );
    return rows;
  }

  async byRowIds(rowIds: readonly unknown[]): Promise<(unknown[] | undefined)[]> {
    const rows: (unknown[] | undefined)[] = [];
    for (const rowId of rowIds)
      rows.push((await this.#select(expr.equal(expr.column('_rowid_'), expr.value(rowId as Parameter))))[0]);
    return rows;
  }

  /**
   * Whether a row other than `own` has this key. A trigger may then pick another key, and a read by this one would find
   * the wrong row.
   */
  async isTaken(key: Parameter[], own?: readonly unknown[]): Promise<boolean> {
    const [row] = await this.byKeys([key]);
    if (!row || !own) return row !== undefined;
    return this.#tokenOf(this.mapping.key.map(({ index }) => row[index])) !== this.mapping.identify(own);
  }

  async #select(condition: Expression): Promise<unknown[][]> {
    const query = selectWhole(new StatementContext(this.session).root(this.mapping), [condition], true);
    return (await this.session.send(this.mapping.dialect.compile(query))).rows;
  }

  #tokenOf(key: readonly unknown[]): unknown {
    const row: unknown[] = [];
    for (const [at, field] of this.mapping.key.entries()) row[field.index] = field.toStored(key[at]);
    return this.mapping.identify(row);
  }
}
