import { type Dialect, expr, type Expression, type Join, type TableSource } from '@tenon/dialect';
import type { Field, ForeignKey, Mapping, Relation } from '@tenon/model-mapping';
import type { TablesRead } from './tables-read';

const TENANT: Expression = { kind: 'tenant' };

/** What building a statement needs to know of its caller. */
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

  /** @param reads Takes note of the tables, for a statement whose result is to be cached. */
  constructor(
    readonly caller: StatementCaller,
    readonly reads?: TablesRead,
  ) {}

  /** The statement's own table. It goes by its name, since not every engine lets an UPDATE or DELETE give it another. */
  root(mapping: Mapping): Source {
    return new Source(this, mapping, undefined);
  }

  source(mapping: Mapping): Source {
    return new Source(this, mapping, `_t${++this.#aliases}`);
  }
}

/** The rows that a relation leads to, before they are tied to any owner. */
export interface RelatedSource {
  readonly target: Source;
  /** Has the relation's `farFields`: the join table, or else the target. */
  readonly far: Source;
  readonly from: TableSource;
  readonly joins: readonly Join[];
  readonly guards: readonly Expression[];
}

/** One mention of a model's table in a statement. */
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

  /** A part of a foreign key, compared as the key that it refers to is. */
  foreignKeyColumn(field: Field, { column: { collation }, equality }: Field): Expression {
    const column = this.column(field);
    const differs = collation !== undefined && collation !== field.column.collation && !equality.exact;
    return differs ? { kind: 'collated', operand: column, collation } : column;
  }

  /** What keeps out other tenants' rows, and deleted ones. Every statement that names the table must hold these. */
  guards(withDeleted = false): Expression[] {
    const { confined, tenant, deletedAt } = this.mapping;
    const guards = confined ? [expr.equal(this.column(tenant!), TENANT)] : [];
    if (!deletedAt || withDeleted) return guards;
    const mark = this.column(deletedAt);
    const isFlag = deletedAt.type.isBoolean;
    return [...guards, expr.or([expr.isNull(mark), isFlag ? expr.equal(mark, expr.value(false)) : undefined])];
  }

  /** `conditions` and the guards as one, or nothing where there are neither. */
  where(conditions: readonly (Expression | undefined)[], withDeleted = false): Expression | undefined {
    const all = [...conditions.filter((condition) => condition !== undefined), ...this.guards(withDeleted)];
    return all.length === 0 ? undefined : expr.and(all);
  }

  /** Ties the rows that `reach` found to this row. */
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
