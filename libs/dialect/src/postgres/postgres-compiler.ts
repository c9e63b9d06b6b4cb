import { SqlCompiler } from '../base/sql-compiler';
import type { ColumnType, ValueType } from '../schema/schema-model';
import { expr } from '../sql/expressions';
import type { Expression, ExpressionOf, TextsSource } from '../sql/nodes';

const TYPE_NAMES: Partial<Record<ColumnType, string>> = {
  decimal: 'numeric',
  double: 'double precision',
  binary: 'bytea',
  json: 'jsonb',
};

const asText = (node: Expression): Expression => expr.cast(node, { type: 'text' });
const asInteger = (node: Expression): Expression => expr.cast(node, { type: 'integer' });

export class PostgresCompiler extends SqlCompiler {
  readonly #repeats = new Map<Expression, { text: string; size: number }>();

  protected override cast(operand: string, { type, size, scale, withTimeZone }: ValueType): string {
    const sizes = size ? `(${size}${type === 'decimal' ? `, ${scale ?? 0}` : ''})` : '';
    return `CAST(${operand} AS ${TYPE_NAMES[type] ?? type}${withTimeZone ? 'tz' : ''}${sizes})`;
  }

  protected override typed(placeholder: string, { type, withTimeZone }: ValueType): string {
    return this.cast(placeholder, { type, withTimeZone });
  }

  // PostgreSQL treats `x + $1` and `x + $2` as different expressions, even with equal values. So a repeated expression
  // reuses its first text, with the same placeholders.
  protected override repeated(node: ExpressionOf<'repeated'>): string {
    const known = this.#repeats.get(node);
    if (known) {
      this.count(known.size);
      return known.text;
    }
    const before = this.written;
    const text = super.repeated(node);
    this.#repeats.set(node, { text, size: this.written - before });
    return text;
  }

  protected override function(node: ExpressionOf<'function'>): string {
    const [first, ...rest] = node.args as [Expression, ...Expression[]];
    switch (node.name) {
      case 'concat':
        return super.function({ ...node, args: node.args.map(asText) });
      case 'inUtc':
        return `(${this.operand(first)} AT TIME ZONE 'UTC')`;
      case 'grouped':
      case 'length':
        return super.function(node);
      case 'position':
        return `STRPOS(${this.expressions(node.args)})`;
      // A sum of integers may have the type numeric, and `/` would then keep the fraction.
      case 'quotient':
        return `CAST(DIV(${this.expressions(node.args)}) AS bigint)`;
      case 'round':
        return super.function({ ...node, args: [expr.cast(first, { type: 'decimal' }), ...rest] });
      case 'substring':
        return super.function({ ...node, args: [first, ...rest.map(asInteger)] });
      default:
        return `CAST(FLOOR(${super.function(node)}) AS integer)`;
    }
  }

  protected override inPacked({ operand, list }: ExpressionOf<'inPacked'>): string {
    return `${this.operand(operand)} = ANY(${this.expression(list)})`;
  }

  // COALESCE gives the parameter the column's type and collation.
  protected override texts({ texts, of, like }: TextsSource): string {
    const list = this.expression(expr.value(this.dialect.packList(texts, of)!));
    return `SELECT * FROM unnest(COALESCE(${list}, ARRAY(${this.query(like)}))) WITH ORDINALITY AS list (item, place)`;
  }

  // Of the two JSON types, only jsonb can be compared.
  protected override comparableJson(document: Expression): string {
    return `CAST(${this.expression(document)} AS jsonb)`;
  }

  // There is no LIKE for an enum, a uuid or a number.
  protected override like({ operand, pattern, ofText }: ExpressionOf<'like'>): string {
    const text = ofText === false ? `CAST(${this.expression(operand)} AS text)` : this.operand(operand);
    return `${text} LIKE ${this.operand(pattern)}`;
  }
}
