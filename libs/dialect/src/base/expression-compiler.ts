import { checkLimit } from '@tenon/errors';
import type { ValueType } from '../schema/schema-model';
import type { Binding } from '../sql/compiled-sql';
import { isSelfContained } from '../sql/expressions';
import type { Call, Expression, ExpressionOf, Ordering, Query, Window } from '../sql/nodes';
import type { Dialect } from './dialect';

/** A tree may mention a node many times over, so a small one can stand for more text than memory holds. */
const MOST_EXPRESSIONS = 500_000;

/**
 * Writes expressions as standard SQL. Parameters are numbered as their text is produced, so every method must produce
 * its parts in the order in which they appear, and use each part once.
 */
export abstract class ExpressionCompiler {
  protected readonly bindings: Binding[] = [];
  /** How many expressions the text holds so far. */
  protected written = 0;

  constructor(protected readonly dialect: Dialect) {}

  protected abstract query(query: Query): string;

  protected abstract inPacked(node: ExpressionOf<'inPacked'>): string;

  /** Gives text that needs no parentheses around it, and that is NULL for NULL. */
  protected abstract comparableJson(document: Expression): string;

  protected abstract cast(operand: string, to: ValueType): string;

  protected quote(name: string): string {
    return this.dialect.quote(name);
  }

  protected list<T>(items: readonly T[], write: (item: T) => string): string {
    return items.map((item) => write(item)).join(', ');
  }

  protected names(names: readonly string[]): string {
    return this.list(names, (name) => this.quote(name));
  }

  protected expressions(nodes: readonly Expression[]): string {
    return this.list(nodes, (node) => this.expression(node));
  }

  protected count(expressions: number): void {
    this.written += expressions;
    checkLimit('The number of expressions in a statement', this.written, MOST_EXPRESSIONS, 'Split the statement.');
  }

  protected expression(node: Expression): string {
    this.count(1);
    switch (node.kind) {
      case 'column':
        return node.table === undefined ? this.quote(node.name) : `${this.quote(node.table)}.${this.quote(node.name)}`;
      case 'value': {
        const placeholder = this.dialect.placeholder(this.bindings.push(node));
        return node.type ? this.typed(placeholder, node.type) : placeholder;
      }
      case 'slot':
      case 'tenant':
        return this.dialect.placeholder(this.bindings.push(node));
      case 'raw':
        return node.parts.map((part) => (typeof part === 'string' ? part : this.expression(part))).join('');
      case 'binary':
        return this.binary(node);
      case 'logical':
        return this.logical(node);
      case 'not':
        return `NOT (${this.expression(node.operand)})`;
      case 'isNull':
        return `${this.operand(node.operand)} IS ${node.negated ? 'NOT NULL' : 'NULL'}`;
      case 'between':
        return `${this.operand(node.operand)} BETWEEN ${this.operand(node.low)} AND ${this.operand(node.high)}`;
      case 'like':
        return this.like(node);
      case 'in':
        return this.in(node);
      case 'inPacked':
        return this.inPacked(node);
      case 'collated':
        return this.collated(node);
      case 'exists':
        return `EXISTS (${this.query(node.query)})`;
      case 'subquery':
        return `(${this.query(node.query)})`;
      case 'call':
        return this.call(node);
      case 'function':
        return node.name === 'comparableJson' ? this.comparableJson(node.args[0]!) : this.function(node);
      case 'cast':
        return this.cast(this.expression(node.operand), node.to);
      case 'repeated':
        return this.repeated(node);
      case 'case':
        return this.case(node);
      case 'proposed':
        return this.proposed(node.name);
    }
  }

  /** An expression inside another, in parentheses unless it cannot need them. */
  protected operand(node: Expression): string {
    return isSelfContained(node) ? this.expression(node) : `(${this.expression(node)})`;
  }

  protected typed(placeholder: string, _type: ValueType): string {
    return placeholder;
  }

  protected collated({ operand }: ExpressionOf<'collated'>): string {
    return this.operand(operand);
  }

  protected repeated({ operand }: ExpressionOf<'repeated'>): string {
    return this.expression(operand);
  }

  /** Gives text that needs no parentheses around it. */
  protected function({ name, args }: ExpressionOf<'function'>): string {
    switch (name) {
      case 'concat':
      case 'quotient':
        return `(${args.map((arg) => this.operand(arg)).join(name === 'concat' ? ' || ' : ' / ')})`;
      case 'grouped':
      case 'inUtc':
        return this.operand(args[0]!);
      case 'length':
        return `CHAR_LENGTH(${this.expressions(args)})`;
      case 'position':
        return `INSTR(${this.expressions(args)})`;
      case 'round':
        return `ROUND(${this.expressions(args)})`;
      case 'substring':
        return `SUBSTR(${this.expressions(args)})`;
      default:
        return `EXTRACT(${name.toUpperCase()} FROM ${this.expressions(args)})`;
    }
  }

  protected binary({ left, operator, right }: ExpressionOf<'binary'>): string {
    return `${this.operand(left)} ${operator} ${this.operand(right)}`;
  }

  protected logical({ operator, operands }: ExpressionOf<'logical'>): string {
    if (operands.length === 0) return operator === 'AND' ? '1 = 1' : '1 = 0';
    return operands
      .map((node) => (['logical', 'raw', 'repeated'].includes(node.kind) ? this.operand(node) : this.expression(node)))
      .join(` ${operator} `);
  }

  protected like({ operand, pattern }: ExpressionOf<'like'>): string {
    return `${this.operand(operand)} LIKE ${this.operand(pattern)}`;
  }

  protected in({ operand, among }: ExpressionOf<'in'>): string {
    if ('kind' in among) return `${this.operand(operand)} IN (${this.query(among)})`;
    return among.length === 0 ? '1 = 0' : `${this.operand(operand)} IN (${this.expressions(among)})`;
  }

  protected call({ name, args, distinct, over }: Call): string {
    const call = `${name}(${distinct ? 'DISTINCT ' : ''}${this.expressions(args)})`;
    return over ? `${call} OVER (${this.window(over)})` : call;
  }

  protected window({ partitionBy, orderBy, frame }: Window): string {
    const partition = partitionBy?.length ? ` PARTITION BY ${this.expressions(partitionBy)}` : '';
    const extent = frame ? ` ${frame.unit} BETWEEN ${frameEnd(frame.from)} AND ${frameEnd(frame.to)}` : '';
    return (partition + this.orderBy(orderBy) + extent).trimStart();
  }

  protected case({ operand, branches, otherwise }: ExpressionOf<'case'>): string {
    const subject = operand ? ` ${this.operand(operand)}` : '';
    const whens = branches.map(({ when, then }) => ` WHEN ${this.expression(when)} THEN ${this.expression(then)}`);
    return `CASE${subject}${whens.join('')}${this.clause('ELSE', otherwise)} END`;
  }

  protected proposed(name: string): string {
    return `excluded.${this.quote(name)}`;
  }

  protected orderBy(orderings: readonly Ordering[] | undefined): string {
    return orderings?.length ? ` ORDER BY ${this.list(orderings, (ordering) => this.ordering(ordering))}` : '';
  }

  protected ordering({ by, descending, nulls }: Ordering): string {
    return `${this.expression(by)}${descending ? ' DESC' : ''}${nulls ? ` NULLS ${nulls.toUpperCase()}` : ''}`;
  }

  protected clause(keyword: string, node: Expression | undefined): string {
    return node ? ` ${keyword} ${this.expression(node)}` : '';
  }
}

function frameEnd(distance: number): string {
  if (distance === 0) return 'CURRENT ROW';
  return `${Number.isFinite(distance) ? Math.abs(distance) : 'UNBOUNDED'} ${distance < 0 ? 'PRECEDING' : 'FOLLOWING'}`;
}
