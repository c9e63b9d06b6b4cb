import { isDeepStrictEqual } from 'node:util';
import { bare } from '../sql/expressions';
import type { Expression, Ordering, Select, Selection, Source, StatementNode, TableSource } from '../sql/nodes';
import { MysqlCompiler } from './mysql-compiler';

/** What MySQL needs and MariaDB does not: its JSON type, and workarounds for two kinds of statement that it rejects. */
export class Mysql8Compiler extends MysqlCompiler {
  /** The table that the statement writes, if its subqueries may not read it. */
  #target: TableSource | undefined;
  #select: Select | undefined;
  /** The GROUP BY or DISTINCT expressions that apply to the clause being written. */
  #grouped: readonly Expression[] = [];

  protected override statement(node: StatementNode): string {
    const writesInPlace =
      node.kind === 'update' || node.kind === 'delete' || (node.kind === 'insert' && node.source.kind === 'rows');
    this.#target = writesInPlace ? node.table : undefined;
    return super.statement(node);
  }

  protected override comparableJson(document: Expression): string {
    return this.dialect.jsonPlaceholder(this.expression(document));
  }

  // Error 1093: a write may read its own table only through a derived table, which the server then copies.
  protected override source(source: Source): string {
    if (source.kind !== 'table' || source.name !== this.#target?.name) return super.source(source);
    return `(SELECT * FROM ${this.table(source)})${this.alias(source.alias ?? source.name)}`;
  }

  protected override select(node: Select): string {
    const outer = this.#select;
    this.#select = node;
    const text = this.#withGrouped([], () => super.select(node));
    this.#select = outer;
    return text;
  }

  protected override selection(selection: Selection): string {
    const others = this.#groups().filter((group) => group !== selection.value);
    return this.#withGrouped(others, () => super.selection(selection));
  }

  protected override ordering(ordering: Ordering): string {
    const distinct = this.#select?.distinct ? this.#select.columns.map(({ value }) => value) : [];
    return this.#withGrouped([...this.#groups(), ...distinct], () => super.ordering(ordering));
  }

  // Errors 1055 and 3065: MySQL does not recognise a GROUP BY or DISTINCT expression when it is part of a larger one,
  // or has a parameter. ANY_VALUE turns that check off without changing the value.
  protected override expression(node: Expression): string {
    const isSettled = this.#grouped.some((grouped) => isDeepStrictEqual(grouped, node));
    return isSettled ? `ANY_VALUE(${this.#withGrouped([], () => super.expression(node))})` : super.expression(node);
  }

  #groups(): Expression[] {
    const { groupBy = [], columns = [] } = this.#select ?? {};
    return groupBy.map((group) => columns[positionOf(group) - 1]?.value ?? group);
  }

  #withGrouped(grouped: readonly Expression[], write: () => string): string {
    const outer = this.#grouped;
    this.#grouped = grouped.map(bare).filter(({ kind }) => kind !== 'column');
    const text = write();
    this.#grouped = outer;
    return text;
  }
}

const positionOf = (node: Expression): number =>
  node.kind === 'raw' && node.parts.length === 1 && typeof node.parts[0] === 'string' ? Number(node.parts[0]) : NaN;
