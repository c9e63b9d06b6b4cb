import { SqlCompiler } from '../base/sql-compiler';
import type { ValueType } from '../schema/schema-model';
import { expr } from '../sql/expressions';
import { jsonList } from '../sql/json-list';
import type { Expression, ExpressionOf, TextsSource } from '../sql/nodes';

const DATE_FORMATS: Readonly<Record<string, string>> = {
  year: '%Y',
  month: '%m',
  day: '%d',
  hour: '%H',
  minute: '%M',
  second: '%S',
};

/** What SQLite spells differently. How it compares times is in the subclass, `SqliteTimeCompiler`. */
export class SqliteCompiler extends SqlCompiler {
  protected override readonly noLimit: string | undefined = '-1';

  // SQLite's CAST knows only storage classes, and would turn a date into the number at its start.
  protected override cast(operand: string, { type, size, scale }: ValueType): string {
    switch (type) {
      case 'integer':
      case 'bigint':
        return `CAST(${operand} AS INTEGER)`;
      case 'decimal':
        return scale == null ? `CAST(${operand} AS REAL)` : `ROUND(${operand}, ${scale})`;
      case 'double':
        return `CAST(${operand} AS REAL)`;
      case 'date':
      case 'time':
        return `${type}(${operand})`;
      case 'timestamp':
        return `REPLACE(datetime(${operand}, 'subsec'), '.000', '')`;
      default:
        return size ? `SUBSTR(${operand}, 1, ${size})` : `CAST(${operand} AS TEXT)`;
    }
  }

  protected override function(node: ExpressionOf<'function'>): string {
    const format = DATE_FORMATS[node.name];
    if (format) return `CAST(strftime('${format}', ${this.expressions(node.args)}) AS INTEGER)`;
    return node.name === 'length' ? `LENGTH(${this.expressions(node.args)})` : super.function(node);
  }

  protected override collated({ operand, collation }: ExpressionOf<'collated'>): string {
    return `${this.operand(operand)} COLLATE ${this.quote(collation)}`;
  }

  protected override like(node: ExpressionOf<'like'>): string {
    return String.raw`${super.like(node)} ESCAPE '\'`;
  }

  // json() keeps the order of keys, so the documents are compared as sets of paths and values. 1.0 counts as 1.
  protected override comparableJson(document: Expression): string {
    const node =
      "json_array(fullkey, iif(type = 'real', 'integer', type), iif(atom = CAST(atom AS INTEGER) AND type = 'real', CAST(atom AS INTEGER), atom))";
    return `(SELECT NULLIF(json_group_array(${node} ORDER BY fullkey), '[]') FROM json_tree(${this.expression(document)}))`;
  }

  // A compound query's column has the collation of its first part.
  protected override texts({ texts, like }: TextsSource): string {
    const first = `SELECT item, 0 AS place FROM (${this.query(like)})`;
    return `${first} UNION ALL SELECT value, key + 1 FROM json_each(${this.expression(expr.value(jsonList(texts)))})`;
  }

  protected override inPacked({ operand, list, of }: ExpressionOf<'inPacked'>): string {
    const item = of.type === 'binary' ? 'unhex(value)' : 'value';
    return `${this.operand(operand)} IN (SELECT ${item} FROM json_each(${this.expression(list)}))`;
  }
}
