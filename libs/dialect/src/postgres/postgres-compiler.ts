import type { ExpressionOf } from '../sql/nodes';
import { SqlCompiler } from '../sql/sql-compiler';

export class PostgresCompiler extends SqlCompiler {
  protected override inPacked({ operand, list }: ExpressionOf<'inPacked'>): string {
    return `${this.operand(operand)} = ANY(${this.expression(list)})`;
  }

  // Of the two JSON types, only jsonb can be compared.
  protected override sameJson({ operand, document }: ExpressionOf<'sameJson'>): string {
    return `CAST(${this.expression(operand)} AS jsonb) = ${this.operand(document)}`;
  }

  // There is no LIKE for an enum, a uuid or a number.
  protected override like({ operand, pattern, ofText }: ExpressionOf<'like'>): string {
    const text = ofText === false ? `CAST(${this.expression(operand)} AS text)` : this.operand(operand);
    return `${text} LIKE ${this.operand(pattern)}`;
  }
}
