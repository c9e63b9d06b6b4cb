import { CompiledSql } from '../sql/compiled-sql';
import {
  type Assignment,
  type CommonTable,
  type Conflict,
  type Delete,
  type Insert,
  type Join,
  type Lock,
  type Query,
  type Select,
  type Selection,
  type Source,
  type StatementNode,
  type TableSource,
  TENANT_NAMESPACE,
  type TextsSource,
  type Union,
  type Update,
} from '../sql/nodes';
import { ExpressionCompiler } from './expression-compiler';

// No engine takes a NUL in SQL text, and `Dialect.quote` refuses one in a name.
const NAMESPACE_MARK = '\0';

/** Writes one statement as standard SQL. An engine's subclass overrides only what it spells differently. */
export abstract class SqlCompiler extends ExpressionCompiler {
  compile(node: StatementNode): CompiledSql {
    return new CompiledSql(this.statement(node).split(NAMESPACE_MARK), this.bindings);
  }

  protected statement(node: StatementNode): string {
    switch (node.kind) {
      case 'insert':
        return this.insert(node);
      case 'update':
        return this.update(node);
      case 'delete':
        return this.delete(node);
      default:
        return this.query(node);
    }
  }

  protected override query(query: Query): string {
    return this.with(query.with) + (query.kind === 'select' ? this.select(query) : this.union(query));
  }

  protected with(tables: readonly CommonTable[] | undefined): string {
    if (!tables?.length) return '';
    const definitions = this.list(tables, ({ name, query }) => `${this.quote(name)} AS (${this.query(query)})`);
    return `WITH ${tables.some(({ recursive }) => recursive) ? 'RECURSIVE ' : ''}${definitions} `;
  }

  protected union(node: Union): string {
    const operator = ` ${node.operator ?? 'UNION'} ${node.all ? 'ALL ' : ''}`;
    return node.queries.map((each) => this.select(each)).join(operator) + this.orderBy(node.orderBy) + this.page(node);
  }

  protected select(node: Select): string {
    return (
      `SELECT ${node.distinct ? 'DISTINCT ' : ''}${this.list(node.columns, (column) => this.selection(column))}` +
      (node.from ? ` FROM ${this.source(node.from)}` : '') +
      (node.joins?.map((join) => this.join(join)).join('') ?? '') +
      this.clause('WHERE', node.where) +
      (node.groupBy?.length ? ` GROUP BY ${this.expressions(node.groupBy)}` : '') +
      this.clause('HAVING', node.having) +
      this.orderBy(node.orderBy) +
      this.page(node) +
      (node.lock && this.dialect.capabilities.rowLocks ? this.lock(node.lock) : '')
    );
  }

  protected selection({ value, alias }: Selection): string {
    return this.expression(value) + this.alias(alias);
  }

  protected source(source: Source): string {
    if (source.kind === 'joined')
      return `(${this.source(source.first)}${source.joins.map((join) => this.join(join)).join('')})`;
    if (source.kind === 'texts') return `(${this.texts(source)})${this.alias(source.alias)}`;
    const text = source.kind === 'table' ? this.table(source) : `(${this.query(source.query)})`;
    return text + this.alias(source.alias);
  }

  /** A query for the source's rows. */
  protected abstract texts(source: TextsSource): string;

  protected table({ name, namespace }: TableSource): string {
    if (namespace === TENANT_NAMESPACE) return NAMESPACE_MARK + this.quote(name);
    return this.dialect.qualifier(namespace) + this.quote(name);
  }

  protected alias(alias: string | undefined): string {
    return alias === undefined ? '' : ` AS ${this.quote(alias)}`;
  }

  protected join({ type, source, on }: Join): string {
    return ` ${type} JOIN ${this.source(source)}${this.clause('ON', on)}`;
  }

  /** What LIMIT says for "all rows", on an engine that takes no OFFSET without a LIMIT. */
  protected readonly noLimit: string | undefined = undefined;

  protected page({ limit, offset }: Pick<Select, 'limit' | 'offset'>): string {
    const unlimited = offset && this.noLimit ? ` LIMIT ${this.noLimit}` : '';
    return (this.clause('LIMIT', limit) || unlimited) + this.clause('OFFSET', offset);
  }

  protected lock({ mode, wait }: Lock): string {
    return ` ${this.lockMode(mode)}${wait ? { skipLocked: ' SKIP LOCKED', noWait: ' NOWAIT' }[wait] : ''}`;
  }

  protected lockMode(mode: Lock['mode']): string {
    return mode === 'update' ? 'FOR UPDATE' : 'FOR SHARE';
  }

  protected insert({ table, columns, source, conflict, returning }: Insert): string {
    const rows =
      columns.length === 0 ? this.dialect.defaultRow : `(${this.names(columns)}) ${this.insertSource(source)}`;
    return `INSERT INTO ${this.table(table)} ${rows}${conflict ? this.conflict(conflict) : ''}${this.returning(returning)}`;
  }

  protected insertSource(source: Insert['source']): string {
    switch (source.kind) {
      case 'rows':
        return `VALUES ${this.list(source.rows, (row) => `(${this.expressions(row)})`)}`;
      case 'columnArrays':
        return `SELECT * FROM unnest(${this.list(source.arrays, ({ values, arrayType }) => `CAST(${this.expression(values)} AS ${arrayType})`)})`;
      default:
        return this.query(source);
    }
  }

  protected conflict({ on, set, where }: Conflict): string {
    const action = set.length === 0 ? 'NOTHING' : `UPDATE SET ${this.assignments(set)}${this.clause('WHERE', where)}`;
    return ` ON CONFLICT (${this.names(on)}) DO ${action}`;
  }

  protected update({ table, set, where, returning }: Update): string {
    return `UPDATE ${this.table(table)} SET ${this.assignments(set)}${this.clause('WHERE', where)}${this.returning(returning)}`;
  }

  protected delete({ table, where }: Delete): string {
    return `DELETE FROM ${this.table(table)}${this.clause('WHERE', where)}`;
  }

  protected assignments(set: readonly Assignment[]): string {
    return this.list(set, ({ column, value }) => `${this.quote(column)} = ${this.expression(value)}`);
  }

  protected returning(columns: readonly string[] | undefined): string {
    return columns?.length ? ` RETURNING ${this.names(columns)}` : '';
  }
}
