import type { Expression, ExpressionOf } from '../sql/nodes';
import { SqlCompiler } from '../sql/sql-compiler';

export class SqliteCompiler extends SqlCompiler {
  protected override readonly noLimit: string | undefined = '-1';

  protected override like(node: ExpressionOf<'like'>): string {
    return String.raw`${super.like(node)} ESCAPE '\'`;
  }

  // json() keeps the order of keys, so the documents are compared as sets of paths and values.
  protected override sameJson({ operand, document }: ExpressionOf<'sameJson'>): string {
    const nodes = (json: Expression): string =>
      `(SELECT json_group_array(json_array(fullkey, type, atom) ORDER BY fullkey) FROM json_tree(${this.expression(json)}))`;
    return `${nodes(operand)} = ${nodes(document)}`;
  }

  protected override inPacked({ operand, list, of }: ExpressionOf<'inPacked'>): string {
    const item = of.type === 'binary' ? 'unhex(value)' : 'value';
    return `${this.operand(operand)} IN (SELECT ${item} FROM json_each(${this.expression(list)}))`;
  }
}
