export interface RelationRow {
  id: string;
  name: string;
  kind: 'r' | 'p' | 'f' | 'v' | 'm';
  unlogged: boolean;
  comment: string | null;
  definition: string | null;
  partitionBy: string | null;
}

export interface ChildRow {
  id: string;
  name: string;
  parent: string;
  parentName: string;
  /** Null for a table that inherits without being a partition. */
  bound: string | null;
  partitionBy: string | null;
}

export interface ColumnRow {
  relation: string;
  number: number;
  name: string;
  typeId: string;
  nativeType: string;
  notNull: boolean;
  expression: string | null;
  identity: '' | 'a' | 'd';
  generated: '' | 's' | 'v';
  collation: string | null;
  comment: string | null;
  sequence: { start: number; increment: number } | null;
}

/** An enum, a domain or an array. */
export interface TypeRow {
  id: string;
  kind: string;
  /** The base of a domain, or the element of an array. */
  innerId: string;
  baseType: string;
  notNull: boolean;
  expression: string | null;
  members: string[] | null;
  checks: string[] | null;
}

export interface IndexRow {
  id: string;
  relation: string;
  name: string;
  unique: boolean;
  /** The whole CREATE INDEX. */
  definition: string;
}

export interface ConstraintRow {
  relation: string;
  name: string;
  kind: 'p' | 'u' | 'x' | 'f' | 'c';
  index: string;
  columns: number[] | null;
  deferrable: boolean;
  deferred: boolean;
  /** The expression of a check; the whole clause of a foreign key or an exclusion. */
  definition: string | null;
  referencedSchema: string | null;
  referencedTable: string;
  onDelete: string;
  onUpdate: string;
  matchFull: boolean;
}

export interface TriggerRow {
  table: string;
  /** pg_trigger.tgtype. */
  type: number;
  language: string;
  /** The function's body, or for one in C its symbol. */
  source: string;
}

export interface RuleRow {
  table: string;
  event: '2' | '3' | '4';
  instead: boolean;
}

export interface CatalogRows {
  relations: RelationRow[];
  children: ChildRow[];
  columns: ColumnRow[];
  types: TypeRow[];
  indexes: IndexRow[];
  constraints: ConstraintRow[];
  triggers: TriggerRow[];
  rules: RuleRow[];
}
