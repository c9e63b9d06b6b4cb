import type { ExpressionOf } from '../sql/nodes';
import { SqlCompiler } from '../sql/sql-compiler';

export class PostgresCompiler extends SqlCompiler {
  protected override inPacked({ operand, list }: ExpressionOf<'inPacked'>): string {
    return `${this.operand(operand)} = ANY(${this.expression(list)})`;
  }
}
