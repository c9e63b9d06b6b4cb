import { SqlCompiler } from '../base/sql-compiler';
import type { ColumnType, ValueType } from '../schema/schema-model';
import { expr } from '../sql/expressions';
import { jsonList } from '../sql/json-list';
import type { Conflict, Expression, ExpressionOf, Lock, Ordering, TextsSource } from '../sql/nodes';

const LIST_ITEM_TYPES: Partial<Record<ColumnType, string>> = {
  boolean: 'BIGINT',
  smallint: 'BIGINT',
  integer: 'BIGINT',
  decimal: 'DECIMAL(65, 30)',
  float: 'FLOAT',
  double: 'DOUBLE',
  date: 'DATE',
  time: 'TIME(6)',
  timestamp: 'DATETIME(6)',
};

const CAST_TYPES: Partial<Record<ColumnType, string>> = {
  integer: 'SIGNED',
  bigint: 'SIGNED',
  double: 'DOUBLE',
  date: 'DATE',
  time: 'TIME(6)',
  timestamp: 'DATETIME(6)',
};

/** What MySQL and MariaDB have in common. */
export abstract class MysqlCompiler extends SqlCompiler {
  protected override readonly noLimit: string | undefined = '18446744073709551615';

  protected override binary(node: ExpressionOf<'binary'>): string {
    if (node.operator === '=' && node.right.kind === 'tenant') return this.sameTenant(node);
    return node.operator === '||' ? `CONCAT(${this.expressions([node.left, node.right])})` : super.binary(node);
  }

  protected override cast(operand: string, { type, size, scale }: ValueType): string {
    if (type === 'decimal') return `CAST(${operand} AS DECIMAL(${size ?? 65}, ${Math.min(scale ?? 30, 30)}))`;
    return `CAST(${operand} AS ${CAST_TYPES[type] ?? (size ? `CHAR(${size})` : 'CHAR')})`;
  }

  // These types are bound as text, which arithmetic would convert to a double unless it is cast.
  protected override typed(placeholder: string, type: ValueType): string {
    return ['decimal', 'date', 'timestamp'].includes(type.type) ? this.cast(placeholder, type) : placeholder;
  }

  protected override function(node: ExpressionOf<'function'>): string {
    if (node.name === 'concat') return `CONCAT(${this.expressions(node.args)})`;
    if (node.name === 'quotient') return `(${node.args.map((arg) => this.operand(arg)).join(' DIV ')})`;
    // HAVING cannot see the columns inside a grouped expression, except through an aggregate.
    return node.name === 'grouped' ? `MIN(${this.expressions(node.args)})` : super.function(node);
  }

  // IN does not accept a subquery with a LIMIT, unless it is wrapped in a derived table.
  protected override in(node: ExpressionOf<'in'>): string {
    const { operand, among } = node;
    if (!('kind' in among) || !(among.limit ?? among.offset)) return super.in(node);
    return `${this.operand(operand)} IN (SELECT * FROM (${this.query(among)}) AS limited)`;
  }

  // Under NO_BACKSLASH_ESCAPES there is no escape character unless one is named.
  protected override like(node: ExpressionOf<'like'>): string {
    return super.like(node) + (this.dialect.lexicon.backslashEscapes === 'never' ? String.raw` ESCAPE '\'` : '');
  }

  protected override inPacked({ operand, list, of }: ExpressionOf<'inPacked'>): string {
    const item = of.type === 'binary' ? 'UNHEX(item)' : 'item';
    return `${this.operand(operand)} IN (SELECT ${item} FROM JSON_TABLE(${this.expression(list)}, '$[*]' COLUMNS (item ${this.listItemType(of)} PATH '$')) AS list)`;
  }

  protected override texts({ texts, of, like }: TextsSource): string {
    // If the collation's name is unknown, COALESCE with the column gives the parameters that column's collation.
    const item = of.collation
      ? 'item'
      : `COALESCE((${this.query(like)}), ELT(place, ${this.expressions(texts.map(expr.value))}))`;
    const list = this.expression(expr.value(jsonList(texts)));
    return `SELECT ${item} AS item, place FROM JSON_TABLE(${list}, '$[*]' COLUMNS (place FOR ORDINALITY, item ${this.listItemType(of)} PATH '$')) AS list`;
  }

  // Tenant ids are also compared as bytes, because a collation may treat "straße" and "strase", or any two emoji, as
  // equal. The ordinary comparison comes first so that the index is used.
  private sameTenant(node: ExpressionOf<'binary'>): string {
    const bytes = (side: Expression): string => `CAST(CONVERT(${this.expression(side)} USING utf8mb4) AS BINARY)`;
    return `${super.binary(node)} AND ${bytes(node.left)} = ${bytes(node.right)}`;
  }

  private listItemType({ type, size, unsigned, collation }: ValueType): string {
    if (type === 'bigint') return unsigned ? 'BIGINT UNSIGNED' : 'BIGINT';
    // One character longer than the column, so that a longer value still matches no row after it is truncated.
    const text = size && type !== 'binary' && size < 4096 ? `VARCHAR(${size + 1})` : 'LONGTEXT';
    // Two columns can be compared only if they have the same collation.
    return LIST_ITEM_TYPES[type] ?? (collation ? `${text} COLLATE ${this.quote(collation)}` : text);
  }

  protected override ordering({ by, descending, nulls }: Ordering): string {
    const plain = { by, descending };
    if (nulls === undefined || (nulls === 'last') === descending) return super.ordering(plain);
    return `${super.ordering({ by: expr.isNull(by), descending })}, ${super.ordering(plain)}`;
  }

  protected override proposed(name: string): string {
    return `VALUES(${this.quote(name)})`;
  }

  protected override conflict({ on, set, where }: Conflict): string {
    // MySQL's upsert has neither DO NOTHING nor WHERE. Both are emulated by assigning a column to itself.
    const guarded = (column: string, then: Expression): Expression =>
      where ? { kind: 'case', branches: [{ when: where, then }], otherwise: expr.column(column) } : then;
    const assignments = set.length
      ? set.map(({ column, value }) => ({ column, value: guarded(column, value) }))
      : [{ column: on[0]!, value: expr.column(on[0]!) }];
    return ` ON DUPLICATE KEY UPDATE ${this.assignments(assignments)}`;
  }
}

export class MariadbCompiler extends MysqlCompiler {
  // JSON_EQUALS is not used, because it would treat NULL as equal to every document.
  protected override comparableJson(document: Expression): string {
    return `CAST(JSON_NORMALIZE(${this.expression(document)}) AS BINARY)`;
  }

  protected override lockMode(mode: Lock['mode']): string {
    return mode === 'share' ? 'LOCK IN SHARE MODE' : super.lockMode(mode);
  }
}
