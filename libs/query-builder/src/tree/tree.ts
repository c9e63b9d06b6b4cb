/**
 * A statement over models and their fields, as the query builder and the model query language both describe one. It
 * knows no tenant, schema or engine: `resolving/` turns it into SQL for the scope that runs it.
 */
import type { BinaryOperator, Fragment, Frame, Join, Lock, SetOperator, ValueType } from '@tenon/dialect';
import type { WriteSql } from '@tenon/model-core';
import type { ModelClass } from '@tenon/model-mapping';

export interface Positioned {
  /** Its offset in the query's text, if it was parsed from text. */
  readonly at?: number | undefined;
}

/** A source without a name gets a symbol, so that no other name can refer to it by accident. */
export type Alias = string | symbol;

export type Term = Positioned &
  (
    | { readonly kind: 'name'; readonly qualifier?: Alias | undefined; readonly name: string }
    | { readonly kind: 'value'; readonly value: unknown }
    /** A string literal. Where JSON is expected, it is parsed as the document. */
    | { readonly kind: 'text'; readonly text: string }
    | { readonly kind: 'number'; readonly digits: string }
    | { readonly kind: 'parameter'; readonly key: string | number; readonly type?: string | undefined }
    /** The moment at which the statement is made. */
    | { readonly kind: 'now' }
    | { readonly kind: 'binary'; readonly operator: BinaryOperator; readonly left: Term; readonly right: Term }
    | { readonly kind: 'logical'; readonly operator: 'AND' | 'OR'; readonly operands: readonly Term[] }
    | { readonly kind: 'not' | 'isNull'; readonly operand: Term }
    | { readonly kind: 'between'; readonly operand: Term; readonly low: Term; readonly high: Term }
    | { readonly kind: 'like'; readonly operand: Term; readonly pattern: Term }
    | { readonly kind: 'in'; readonly operand: Term; readonly candidates: readonly Term[] | ModelQuery }
    /** The condition of an operator that writes its own SQL. */
    | { readonly kind: 'custom'; readonly operand: Term; readonly values: readonly Term[]; readonly write: WriteSql }
    | { readonly kind: 'exists' | 'subquery'; readonly query: ModelQuery }
    | { readonly kind: 'cast'; readonly operand: Term; readonly to: ValueType }
    | {
        readonly kind: 'call';
        /** In capitals. */
        readonly name: string;
        /** None for `COUNT(*)`. */
        readonly args: readonly Term[];
        readonly distinct?: boolean | undefined;
        readonly over?: ModelWindow | undefined;
      }
    | {
        readonly kind: 'case';
        readonly operand?: Term | undefined;
        readonly branches: readonly { readonly when: Term; readonly then: Term }[];
        readonly otherwise?: Term | undefined;
      }
    /** One entry of a `where` object. */
    | { readonly kind: 'filter'; readonly qualifier: Alias; readonly name: string; readonly test: unknown }
    | { readonly kind: 'sql'; readonly parts: readonly (Fragment | Term)[] }
  );

export type TermOf<Kind extends Term['kind']> = Term & { readonly kind: Kind };

export interface Order {
  readonly by: Term;
  readonly descending: boolean;
  readonly nulls?: 'first' | 'last' | undefined;
}

export interface ModelWindow {
  readonly partitionBy: readonly Term[];
  readonly orderBy: readonly Order[];
  readonly frame?: Frame | undefined;
}

export type Origin = Positioned &
  (
    | { readonly kind: 'model'; readonly model: ModelClass }
    /** A common table, or else a model by the name of its class. */
    | { readonly kind: 'named'; readonly name: string }
    | { readonly kind: 'relation'; readonly owner: Alias; readonly name: string }
    /** `unread` means that its rows are only counted, so it may select the same key twice. */
    | { readonly kind: 'derived'; readonly query: ModelQuery; readonly unread?: boolean }
  ) & { readonly alias: Alias };

export interface ModelJoin {
  readonly type: Join['type'];
  readonly origin: Origin;
  /** For a relation, an extra condition. A model that has none is joined by the only relation that leads to it. */
  readonly on?: Term | undefined;
}

export type Item = Positioned &
  (
    | { readonly kind: 'term'; readonly term: Term; readonly key?: string | undefined }
    /** `*` or `alias.*`. */
    | { readonly kind: 'all'; readonly qualifier?: Alias | undefined }
    /** A whole record under one key of the row. */
    | { readonly kind: 'record'; readonly qualifier: Alias; readonly key: string }
  );

export interface CommonQuery extends Positioned {
  readonly name: string;
  /** Renames the query's columns. */
  readonly keys?: readonly string[] | undefined;
  /** The query is a union, whose later parts may read the table itself. */
  readonly recursive: boolean;
  readonly query: ModelQuery;
}

export interface Clauses extends Positioned {
  readonly with?: readonly CommonQuery[] | undefined;
  readonly orderBy?: readonly Order[] | undefined;
  readonly limit?: Term | undefined;
  readonly offset?: Term | undefined;
}

export interface ModelSelect extends Clauses {
  readonly kind: 'select';
  readonly distinct?: boolean | undefined;
  readonly items: readonly Item[];
  readonly from?: Origin | undefined;
  readonly joins: readonly ModelJoin[];
  readonly where?: Term | undefined;
  readonly groupBy?: readonly Term[] | undefined;
  readonly having?: Term | undefined;
  readonly lock?: (Lock & Positioned) | undefined;
  readonly withDeleted?: boolean | undefined;
}

export interface ModelUnion extends Clauses {
  readonly kind: 'union';
  readonly operator: SetOperator;
  readonly all: boolean;
  readonly queries: readonly ModelQuery[];
  /** The parts must select the same keys, not just the same number of columns. */
  readonly byKey?: boolean | undefined;
}

export type ModelQuery = ModelSelect | ModelUnion;

export type Target = Origin & { readonly kind: 'named' };

export interface ModelInsert {
  readonly kind: 'insert';
  readonly target: Target;
  readonly fields: readonly TermOf<'name'>[];
  readonly source: readonly (readonly Term[])[] | ModelQuery;
}

export interface ModelUpdate {
  readonly kind: 'update';
  readonly target: Target;
  readonly set: readonly { readonly field: TermOf<'name'>; readonly to: Term }[];
  readonly where?: Term | undefined;
}

export interface ModelDelete {
  readonly kind: 'delete';
  readonly target: Target;
  readonly where?: Term | undefined;
}

export type ModelStatement = ModelQuery | ModelInsert | ModelUpdate | ModelDelete;
