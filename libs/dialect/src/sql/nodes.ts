import type { ValueType } from '../schema/schema-model';

/** A value as drivers take it. */
export type Parameter = string | number | bigint | boolean | Buffer | null | readonly Parameter[];

export type BinaryOperator = '=' | '<>' | '<' | '<=' | '>' | '>=' | '+' | '-' | '*' | '/' | '%' | '||';

export type DatePart = 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second';

/** Functions that every engine has, but that each spells differently. */
export type SpeltFunction =
  | DatePart
  /** A JSON document, in a form that `=` compares by content. */
  | 'comparableJson'
  | 'concat'
  /** In HAVING, an expression that the rows are grouped by. */
  | 'grouped'
  /** Converts a timestamp with a time zone to one without, in UTC. */
  | 'inUtc'
  | 'length'
  | 'position'
  /** Integer division, which drops the fraction. */
  | 'quotient'
  | 'round'
  | 'substring';

export type Temporal = 'date' | 'timestamp';

export type Expression =
  | {
      readonly kind: 'column';
      readonly table?: string | undefined;
      readonly name: string;
      /**
       * Marks a column of dates or timestamps. An engine that can store one time in several forms then normalizes the
       * column, except where it is selected, assigned, matched with LIKE, or put inside raw SQL.
       */
      readonly temporal?: Temporal | undefined;
    }
  /** Bound as it stands. The server is told the `type` if it would not learn it from the value. */
  | { readonly kind: 'value'; readonly value: Parameter; readonly type?: ValueType | undefined }
  /** Bound each time the plan runs, from the value at this index. */
  | { readonly kind: 'slot'; readonly index: number }
  /** Bound each time the plan runs, to the id of the tenant that runs it. */
  | { readonly kind: 'tenant' }
  /** SQL text around other expressions. The text must come from the program, never from its users' input. */
  | { readonly kind: 'raw'; readonly parts: readonly (string | Expression)[] }
  | {
      readonly kind: 'binary';
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: 'logical'; readonly operator: 'AND' | 'OR'; readonly operands: readonly Expression[] }
  | { readonly kind: 'not'; readonly operand: Expression }
  | { readonly kind: 'isNull'; readonly operand: Expression; readonly negated: boolean }
  | { readonly kind: 'between'; readonly operand: Expression; readonly low: Expression; readonly high: Expression }
  /** In the pattern, a backslash makes the next character literal on every engine. */
  | { readonly kind: 'like'; readonly operand: Expression; readonly pattern: Expression; readonly ofText?: boolean }
  | { readonly kind: 'in'; readonly operand: Expression; readonly among: readonly Expression[] | Query }
  /** Membership in a list that `Dialect.packList` made into one parameter. */
  | { readonly kind: 'inPacked'; readonly operand: Expression; readonly list: Expression; readonly of: ValueType }
  /** A foreign key's column, under the collation of the key that it refers to, on an engine that lets the two differ. */
  | { readonly kind: 'collated'; readonly operand: Expression; readonly collation: string }
  | { readonly kind: 'exists'; readonly query: Query }
  | { readonly kind: 'subquery'; readonly query: Query }
  | Call
  | { readonly kind: 'function'; readonly name: SpeltFunction; readonly args: readonly Expression[] }
  | { readonly kind: 'cast'; readonly operand: Expression; readonly to: ValueType }
  /** Every occurrence of this node must be the same expression to the server, as GROUP BY and DISTINCT require. */
  | { readonly kind: 'repeated'; readonly operand: Expression }
  | {
      readonly kind: 'case';
      /** What each `when` is compared with. Without it, they are conditions. */
      readonly operand?: Expression | undefined;
      readonly branches: readonly { readonly when: Expression; readonly then: Expression }[];
      readonly otherwise?: Expression | undefined;
    }
  /** In an upsert, the value that the conflicting row would have been given. */
  | { readonly kind: 'proposed'; readonly name: string };

export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

export interface Call {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Expression[];
  readonly distinct?: boolean | undefined;
  readonly over?: Window | undefined;
}

export interface Window {
  readonly partitionBy?: readonly Expression[] | undefined;
  readonly orderBy?: readonly Ordering[] | undefined;
  readonly frame?: Frame | undefined;
}

/** Each end is a distance from the current row: negative before it, and infinite for the partition's edge. */
export interface Frame {
  readonly unit: 'ROWS' | 'RANGE';
  readonly from: number;
  readonly to: number;
}

export interface Ordering {
  readonly by: Expression;
  readonly descending: boolean;
  readonly nulls?: 'first' | 'last' | undefined;
}

/** Stands for the schema or database of whichever tenant runs the plan. */
export const TENANT_NAMESPACE = Symbol('tenant namespace');

export interface TableSource {
  readonly kind: 'table';
  readonly name: string;
  readonly namespace?: string | typeof TENANT_NAMESPACE | undefined;
  readonly alias?: string | undefined;
}

/**
 * A list of texts as a table. Its columns are `place`, counted from 1, and `item`, which has a given column's
 * collation.
 */
export interface TextsSource {
  readonly kind: 'texts';
  readonly texts: readonly string[];
  readonly of: ValueType;
  /** A query that selects the given column as `item`, and returns no rows. */
  readonly like: Select;
  readonly alias: string;
}

export type Source =
  | TableSource
  | TextsSource
  | { readonly kind: 'derived'; readonly query: Query; readonly alias: string }
  /** Tables that are joined to each other first. */
  | { readonly kind: 'joined'; readonly first: Source; readonly joins: readonly Join[] };

export interface Join {
  readonly type: 'INNER' | 'LEFT' | 'RIGHT' | 'CROSS';
  readonly source: Source;
  readonly on?: Expression | undefined;
}

export interface Selection {
  readonly value: Expression;
  readonly alias?: string | undefined;
  /** The value may be compared, by DISTINCT or an outer query for example, so a `temporal` column is normalized. */
  readonly compared?: boolean | undefined;
}

export interface Lock {
  readonly mode: 'update' | 'share';
  readonly wait?: 'skipLocked' | 'noWait' | undefined;
}

export interface CommonTable {
  readonly name: string;
  readonly query: Query;
  readonly recursive: boolean;
}

/** What any query may have around it. */
interface QueryClauses {
  readonly with?: readonly CommonTable[] | undefined;
  readonly orderBy?: readonly Ordering[] | undefined;
  readonly limit?: Expression | undefined;
  readonly offset?: Expression | undefined;
}

export interface Select extends QueryClauses {
  readonly kind: 'select';
  readonly distinct?: boolean | undefined;
  readonly columns: readonly Selection[];
  readonly from?: Source | undefined;
  readonly joins?: readonly Join[] | undefined;
  readonly where?: Expression | undefined;
  readonly groupBy?: readonly Expression[] | undefined;
  readonly having?: Expression | undefined;
  readonly lock?: Lock | undefined;
}

export type SetOperator = 'UNION' | 'INTERSECT' | 'EXCEPT';

export interface Union extends QueryClauses {
  readonly kind: 'union';
  /** UNION unless given. */
  readonly operator?: SetOperator | undefined;
  /** Keeps rows that are equal. */
  readonly all: boolean;
  /** These must have no WITH, ORDER BY or LIMIT of their own, because SQLite allows no parentheses around them. */
  readonly queries: readonly Select[];
}

export type Query = Select | Union;

export interface Assignment {
  readonly column: string;
  readonly value: Expression;
}

/** One array parameter for each column, so that any number of rows share one statement text. */
export interface ColumnArrays {
  readonly kind: 'columnArrays';
  readonly arrays: readonly { readonly values: Expression; readonly arrayType: string }[];
}

export interface Conflict {
  readonly on: readonly string[];
  /** Empty leaves the existing row as it is. */
  readonly set: readonly Assignment[];
  /** The existing row is changed only where this holds. */
  readonly where?: Expression | undefined;
}

export interface Insert {
  readonly kind: 'insert';
  readonly table: TableSource;
  /** Empty inserts one row of defaults. */
  readonly columns: readonly string[];
  readonly source: { readonly kind: 'rows'; readonly rows: readonly (readonly Expression[])[] } | ColumnArrays | Query;
  readonly conflict?: Conflict | undefined;
  readonly returning?: readonly string[] | undefined;
}

export interface Update {
  readonly kind: 'update';
  readonly table: TableSource;
  readonly set: readonly Assignment[];
  readonly where?: Expression | undefined;
  readonly returning?: readonly string[] | undefined;
}

export interface Delete {
  readonly kind: 'delete';
  readonly table: TableSource;
  readonly where?: Expression | undefined;
}

export type StatementNode = Query | Insert | Update | Delete;
