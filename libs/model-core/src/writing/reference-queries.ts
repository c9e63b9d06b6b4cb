import { expr, type Expression, type Parameter, type Select, type TableSource } from '@tenon/dialect';
import type { Field, Mapping } from '@tenon/model-mapping';
import { matchKeysExactly } from '../conditions/lists';
import { Source, StatementContext } from '../conditions/source';
import type { ModelSession } from '../session/model-session';
import type { UnconfinedKey } from './unconfined-keys';

const PARENT = '_parent';
const ONE = [{ value: expr.raw('1') }];

/** Queries about where one foreign key leads. The parent's table needs no model. */
export class ReferenceQueries {
  readonly #child: Source;
  readonly #parent: TableSource;
  readonly #childColumns: Expression[];
  readonly #parentColumns: Expression[];

  constructor(
    private readonly session: ModelSession,
    private readonly mapping: Mapping,
    private readonly key: UnconfinedKey,
  ) {
    const { columns, referencedTable, referencedColumns } = key.constraint;
    this.#child = new StatementContext(session).root(mapping);
    this.#parent = { ...mapping.table, name: referencedTable, alias: PARENT };
    this.#childColumns = columns.map((name) => expr.column(name, mapping.table.name));
    this.#parentColumns = referencedColumns.map((name) => expr.column(name, PARENT));
  }

  /** Whether the tenant has a parent for each of these distinct values. It reads only the parent's index. */
  async hasParents(fields: readonly Field[], values: readonly Parameter[][]): Promise<boolean> {
    const parent = new ParentSource(this.#child, fields, this.#parentColumns);
    const columns = this.#parentColumns.map((value) => ({ value }));
    const found = new Set<string>();
    for (const condition of matchKeysExactly(parent, fields, values)) {
      const where = expr.and([condition, this.#parentIsOurs()]);
      for (const row of await this.#rows({ kind: 'select', columns, from: this.#parent, where }))
        found.add(tokenOf(row));
    }
    return found.size >= values.length;
  }

  /** Conditions for the child's rows that hold these values. */
  holding(fields: readonly Field[], values: readonly Parameter[][]): Expression[] {
    return matchKeysExactly(this.#child, fields, values);
  }

  /**
   * A token for each of the tenant's rows that meets `condition` and refers to no parent of the tenant's.
   * @param parentExists Leaves out those whose parent cannot be seen at all.
   */
  async strayRows(condition: Expression | undefined, parentExists = false): Promise<string[]> {
    const child = this.#child;
    const refers = this.#childColumns.map((column, at) => expr.equal(this.#parentColumns[at]!, column));
    const select = (lock: Select['lock']): Select => {
      const exists = (more?: Expression): Expression => ({
        kind: 'exists',
        query: { kind: 'select', columns: ONE, from: this.#parent, where: expr.and([...refers, more]), lock },
      });
      const conditions = [
        condition,
        ...this.#childColumns.map((column) => expr.isNull(column, true)),
        expr.not(exists(this.#parentIsOurs())),
        parentExists ? exists() : undefined,
      ];
      const columns = [...this.mapping.key.map((field) => child.column(field)), ...this.#childColumns];
      return {
        kind: 'select',
        columns: columns.map((value) => ({ value })),
        from: child.table,
        where: child.where(conditions, true),
      };
    };
    const rows = await this.#rows(select(undefined));
    // InnoDB checks a key against the latest rows, and only a locking read sees a parent newer than the transaction.
    const mayBeBehind = rows.length > 0 && this.mapping.dialect.traits.onlyLockingReadsSeeLatest;
    return (mayBeBehind ? await this.#rows(select({ mode: 'share' })) : rows).map(tokenOf);
  }

  /** A row with no tenant is not another tenant's. */
  #parentIsOurs(): Expression {
    const owner = expr.column(this.key.parentTenant, PARENT);
    return expr.or([expr.equal(owner, { kind: 'tenant' }), expr.isNull(owner)]);
  }

  async #rows(query: Select): Promise<unknown[][]> {
    return (await this.session.send(this.mapping.dialect.compile(query))).rows;
  }
}

export const tokenOf = (values: readonly unknown[]): string =>
  JSON.stringify(values.map((value) => (Buffer.isBuffer(value) ? value.toString('hex') : String(value))));

/** Lets the child's fields stand for the parent's columns that they refer to, which have the same kind of value. */
class ParentSource extends Source {
  constructor(
    { context, mapping }: Source,
    private readonly fields: readonly Field[],
    private readonly parentColumns: readonly Expression[],
  ) {
    super(context, mapping, PARENT);
  }

  override column(field: Field): Expression {
    return this.parentColumns[this.fields.indexOf(field)]!;
  }
}
