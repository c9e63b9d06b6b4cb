import type { ExpressionOf } from '../sql/nodes';
import { SqlCompiler } from '../sql/sql-compiler';

export class SqliteCompiler extends SqlCompiler {
  protected override readonly noLimit: string | undefined = '-1';

  protected override like(node: ExpressionOf<'like'>): string {
    return String.raw`${super.like(node)} ESCAPE '\'`;
  }

  protected override inPacked({ operand, list, of }: ExpressionOf<'inPacked'>): string {
    const item = of.type === 'binary' ? 'unhex(value)' : 'value';
    return `${this.operand(operand)} IN (SELECT ${item} FROM json_each(${this.expression(list)}))`;
  }
}
