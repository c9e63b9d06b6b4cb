import { type Dialect, expr, type Expression, type Join, type TableSource } from '@tenon/dialect';
import type { Field, ForeignKey, Mapping, Relation } from '@tenon/model-mapping';
import type { TablesRead } from './tables-read';

const TENANT: Expression = { kind: 'tenant' };

/** What building a statement needs to know about the scope that will run it. */
export interface StatementCaller {
  readonly tenant: string | undefined;
  /** Throws unless the caller may send SQL that cannot be confined to its tenant. Gives the dialect to write it in. */
  allowRawSql(): Dialect;
  /** Throws if a record belongs to another tenant. */
  checkTenant(record: unknown): void;
}

/** What the parts of one statement share while it is built. */
export class StatementContext {
  #aliases = 0;

  /** @param reads Collects the tables, if the statement's result will be cached. */
  constructor(
    readonly caller: StatementCaller,
    readonly reads?: TablesRead,
  ) {}

  /** The statement's main table. It has no alias, since not every engine allows one in an UPDATE or DELETE. */
  root(mapping: Mapping): Source {
    return new Source(this, mapping, undefined);
  }

  source(mapping: Mapping): Source {
    return new Source(this, mapping, `_t${++this.#aliases}`);
  }
}

/** The tables that a relation leads to. `Source.joinCondition` restricts them to one owner's rows. */
export interface RelatedSource {
  readonly target: Source;
  /** Has the relation's `farFields`: the join table, or else the target. */
  readonly far: Source;
  readonly from: TableSource;
  readonly joins: readonly Join[];
  readonly guards: readonly Expression[];
}

/** One occurrence of a model's table in a statement. */
export class Source {
  readonly table: TableSource;

  constructor(
    readonly context: StatementContext,
    readonly mapping: Mapping,
    readonly alias: string | undefined,
  ) {
    context.reads?.mappings.add(mapping);
    this.table = alias === undefined ? mapping.table : { ...mapping.table, alias };
  }

  column({ column }: Field): Expression {
    return expr.typedColumn(column.name, this.alias ?? this.table.name, column);
  }

  /** The column, to compare with `field.parameterOf(kept)`. A record keeps a timestamp as it is stored. */
  storedColumn(field: Field): Expression {
    return field.type.isInstant ? expr.asStored(this.column(field)) : this.column(field);
  }

  /** A column of a foreign key, with the collation of the column that it references. */
  foreignKeyColumn(field: Field, { column: { collation }, equality }: Field): Expression {
    const column = this.column(field);
    const differs = collation !== undefined && collation !== field.column.collation && !equality.exact;
    return differs ? { kind: 'collated', operand: column, collation } : column;
  }

  /**
   * The conditions that exclude other tenants' rows and soft-deleted rows. Every use of the table must include them.
   */
  guards(withDeleted = false): Expression[] {
    const { confined, tenant, deletedAt } = this.mapping;
    const guards = confined ? [expr.equal(this.column(tenant!), TENANT)] : [];
    if (!deletedAt || withDeleted) return guards;
    const mark = this.column(deletedAt);
    const isFlag = deletedAt.type.isBoolean;
    return [...guards, expr.or([expr.isNull(mark), isFlag ? expr.equal(mark, expr.value(false)) : undefined])];
  }

  /** `conditions` and the guards, joined by AND. Undefined if there are none. */
  where(conditions: readonly (Expression | undefined)[], withDeleted = false): Expression | undefined {
    const all = [...conditions.filter((condition) => condition !== undefined), ...this.guards(withDeleted)];
    return all.length === 0 ? undefined : expr.and(all);
  }

  /** The condition that joins a relation's tables to this source's row. */
  joinCondition(relation: Relation, { far }: RelatedSource): Expression {
    return expr.and(
      relation.ownFields.map((own, at) => {
        const reference = relation.key.references[at]!;
        return expr.equal(
          far.foreignKeyColumn(relation.farFields[at]!, reference),
          this.foreignKeyColumn(own, reference),
        );
      }),
    );
  }
}

export function relatedSource(
  context: StatementContext,
  { target: mapping, otherKey }: Relation,
  withDeleted = false,
  target = context.source(mapping),
): RelatedSource {
  const guards = target.guards(withDeleted);
  if (!otherKey) return { target, far: target, from: target.table, joins: [], guards };
  const far = context.source(otherKey.child);
  const joins = [{ type: 'INNER', source: far.table, on: refersTo(otherKey, far, target) } as const];
  return { target, far, from: target.table, joins, guards: [...guards, ...far.guards()] };
}

function refersTo({ fields, references }: ForeignKey, child: Source, parent: Source): Expression {
  return expr.and(
    fields.map((field, at) =>
      expr.equal(child.foreignKeyColumn(field, references[at]!), parent.column(references[at]!)),
    ),
  );
}
