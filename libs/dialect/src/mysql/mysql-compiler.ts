import type { ColumnType, ValueType } from '../schema/schema-model';
import { expr } from '../sql/expressions';
import type { Conflict, Expression, ExpressionOf, Lock, Ordering } from '../sql/nodes';
import { SqlCompiler } from '../sql/sql-compiler';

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

export class MysqlCompiler extends SqlCompiler {
  protected override readonly noLimit: string | undefined = '18446744073709551615';

  protected override binary(node: ExpressionOf<'binary'>): string {
    if (node.operator === '=' && node.right.kind === 'tenant') return this.sameTenant(node);
    return node.operator === '||' ? `CONCAT(${this.expressions([node.left, node.right])})` : super.binary(node);
  }

  // Under NO_BACKSLASH_ESCAPES there is no escape character unless one is named.
  protected override like(node: ExpressionOf<'like'>): string {
    return super.like(node) + (this.dialect.lexicon.backslashEscapes === 'never' ? String.raw` ESCAPE '\'` : '');
  }

  protected override inPacked({ operand, list, of }: ExpressionOf<'inPacked'>): string {
    const item = of.type === 'binary' ? 'UNHEX(item)' : 'item';
    return `${this.operand(operand)} IN (SELECT ${item} FROM JSON_TABLE(${this.expression(list)}, '$[*]' COLUMNS (item ${this.listItemType(of)} PATH '$')) AS list)`;
  }

  protected override sameJson({ operand, document }: ExpressionOf<'sameJson'>): string {
    return `${this.operand(operand)} = CAST(${this.expression(document)} AS JSON)`;
  }

  // A collation may take "straße" for "strase", and any emoji for another. The first comparison is for the index.
  private sameTenant(node: ExpressionOf<'binary'>): string {
    const bytes = (side: Expression): string => `CAST(CONVERT(${this.expression(side)} USING utf8mb4) AS BINARY)`;
    return `${super.binary(node)} AND ${bytes(node.left)} = ${bytes(node.right)}`;
  }

  private listItemType({ type, size, unsigned, collation }: ValueType): string {
    if (type === 'bigint') return unsigned ? 'BIGINT UNSIGNED' : 'BIGINT';
    // One character more than the column holds: a longer value is cut, and must not match once it is.
    const text = size && type !== 'binary' && size < 4096 ? `VARCHAR(${size + 1})` : 'LONGTEXT';
    // Two columns compare only under one collation.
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
    // There is no DO NOTHING and no WHERE here; assigning a column to itself does for both.
    const guarded = (column: string, then: Expression): Expression =>
      where ? { kind: 'case', branches: [{ when: where, then }], otherwise: expr.column(column) } : then;
    const assignments = set.length
      ? set.map(({ column, value }) => ({ column, value: guarded(column, value) }))
      : [{ column: on[0]!, value: expr.column(on[0]!) }];
    return ` ON DUPLICATE KEY UPDATE ${this.assignments(assignments)}`;
  }
}

export class MariadbCompiler extends MysqlCompiler {
  protected override sameJson({ operand, document }: ExpressionOf<'sameJson'>): string {
    return `JSON_EQUALS(${this.expressions([operand, document])})`;
  }

  protected override lockMode(mode: Lock['mode']): string {
    return mode === 'share' ? 'LOCK IN SHARE MODE' : super.lockMode(mode);
  }
}
