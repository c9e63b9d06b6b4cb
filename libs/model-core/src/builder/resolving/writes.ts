import { type Assignment, expr, type Expression, type Insert } from '@tenon/dialect';
import { checkLimit, invalidQuery, TenonError, unsupported } from '@tenon/errors';
import { updateRelations } from '../../bulk/update-scope';
import { insertMany } from '../../bulk/write-rows';
import { assignmentsOf, checkWritable, writeMatching } from '../../bulk/write-where';
import type { Field } from '../../mapping/field';
import type { Mapping } from '../../mapping/mapping';
import type { Source } from '../../querying/source';
import type { BulkResult } from '../../repository';
import { deletionMark, valuesOnInsert } from '../../writing/automatic-values';
import { RowChecks } from '../../writing/row-checks';
import type { ModelDelete, ModelInsert, ModelQuery, ModelUpdate, Target, Term, TermOf } from '../tree';
import { cast, exact } from './arithmetic';
import { modelTable, Names } from './names';
import { asPlainSelect, resolveQuery } from './queries';
import type { Resolution } from './resolution';
import { nodeOf, resolveTerm } from './terms';
import { fieldTyping, INTEGER, isDecimal, isInexact, isInteger, type Typed } from './typed';
import { type Given, isGiven, valueOf } from './values';

export function runWrite(
  resolution: Resolution,
  statement: ModelInsert | ModelUpdate | ModelDelete,
): Promise<BulkResult> {
  const { names, source } = targetOf(resolution, statement.target);
  if (statement.kind === 'insert') return insert(names, source.mapping, statement);
  const { deletedAt } = source.mapping;
  const set =
    statement.kind === 'update'
      ? assignments(names, source, statement)
      : deletedAt && assignmentsOf(source, new Map([[deletedAt, deletionMark(deletedAt, Date.now())]]));
  return writeMatching(source, source.where([statement.where && nodeOf(names, statement.where)]), set);
}

function targetOf(resolution: Resolution, target: Target): { names: Names; source: Source } {
  return resolution.within(target, () => {
    const source = resolution.target(resolution.mappingNamed(target.name));
    checkWritable(source.mapping);
    return { source, names: new Names(resolution, undefined, [modelTable(target.alias, source)]) };
  });
}

function fieldsOf(names: Names, terms: readonly TermOf<'name'>[]): Field[] {
  const fields = new Set<Field>();
  for (const term of terms) {
    names.resolution.within(term, () => {
      const { field } = names.lookUp(term).origin!;
      if (fields.has(field)) throw invalidQuery(`${field.label} is given twice.`);
      fields.add(field);
    });
  }
  return [...fields];
}

function givenFor(resolution: Resolution, field: Field, term: Given): unknown {
  return resolution.within(term, () => valueOf(resolution, term, fieldTyping(field)));
}

/** The database works the value out, so nothing could check that it is the tenant's own id. */
function checkComputable({ confined, tenant }: Mapping, field: Field, writable: boolean): void {
  if (confined && field === tenant)
    throw new TenonError('CROSS_TENANT', `${field.label} says which tenant a row belongs to. Leave it to Tenon.`);
  if (!writable) throw invalidQuery(`${field.label} cannot be written by this statement.`);
}

/** An engine that checks no types would store more digits than the column has. */
function fitted({ dialect }: Resolution, field: Field, typed: Typed): Expression {
  const column = fieldTyping(field);
  if (isInteger(column) && (isDecimal(typed) || isInexact(typed))) return cast(typed, INTEGER).node;
  return exact(dialect, { node: typed.node, ...column }).node;
}

function assignments(names: Names, source: Source, { set }: ModelUpdate): Assignment[] {
  const { resolution } = names;
  const given = new Map<Field, unknown>();
  const computed: Computed[] = [];
  for (const [at, field] of fieldsOf(
    names,
    set.map((each) => each.field),
  ).entries()) {
    const { field: name, to } = set[at]!;
    if (isGiven(to)) {
      given.set(field, givenFor(resolution, field, to));
      continue;
    }
    resolution.within(name, () => checkComputable(source.mapping, field, field.updatable));
    names.used.clear();
    const value = fitted(
      resolution,
      field,
      resolveTerm(names, to, { ...fieldTyping(field), sample: source.column(field) }),
    );
    computed.push({ field, reads: new Set(names.used), column: field.column.name, value });
  }
  const others = assignmentsOf(source, given).filter(({ column }) => !computed.some((each) => each.column === column));
  return [...(resolution.dialect.assignsInOrder ? readersFirst(computed) : computed), ...others];
}

interface Computed extends Assignment {
  readonly field: Field;
  readonly reads: ReadonlySet<Field>;
}

/** An order in which every assignment still sees the row as it was. */
function readersFirst(computed: readonly Computed[]): Computed[] {
  const left = [...computed];
  return computed.map(() => {
    const at = left.findIndex((each) => !left.some((other) => other !== each && other.reads.has(each.field)));
    if (at >= 0) return left.splice(at, 1)[0]!;
    const labels = left.map(({ field }) => field.label).join(' and ');
    throw unsupported(
      `${labels} are set from each other, which this engine cannot do in one UPDATE. Load the records and save them.`,
    );
  });
}

function insert(target: Names, mapping: Mapping, statement: ModelInsert): Promise<BulkResult> {
  const { resolution } = target;
  const { session, dialect } = resolution;
  const { source } = statement;
  const fields = fieldsOf(target, statement.fields);
  if (!('kind' in source) && source.every((row): row is Given[] => row.every(isGiven))) {
    const rows = source.map((row) =>
      Object.fromEntries(fields.map((field, at) => [field.name, givenFor(resolution, field, row[at]!)])),
    );
    return insertMany(session, mapping.definition, rows);
  }

  const checks = new RowChecks(mapping, session.tenant);
  const automatic = new Map(valuesOnInsert(mapping, session.tenant, Date.now()));
  const added = mapping.fields.flatMap((field) => {
    const value = fields.includes(field) ? undefined : checks.newValue(field, automatic.get(field));
    return value === undefined ? [] : { field, node: expr.value(value) };
  });
  const addedNodes = added.map(({ node }) => node);
  const names = new Names(resolution);
  const allow = (at: number): void =>
    resolution.within(statement.fields[at]!, () => checkComputable(mapping, fields[at]!, fields[at]!.insertable));
  const cell = (term: Term, at: number): Expression => {
    const field = fields[at]!;
    if (field !== mapping.tenant || !isGiven(term)) allow(at);
    return isGiven(term)
      ? expr.value(checks.value(field, givenFor(resolution, field, term)) ?? null)
      : fitted(resolution, field, resolveTerm(names, term, fieldTyping(field)));
  };
  if ('kind' in source) fields.forEach((_, at) => allow(at));
  const plan = dialect.compile({
    kind: 'insert',
    table: mapping.table,
    columns: [...fields, ...added.map(({ field }) => field)].map(({ column }) => column.name),
    source:
      'kind' in source
        ? selected(names, source, fields, addedNodes)
        : { kind: 'rows', rows: source.map((row) => [...row.map(cell), ...addedNodes]) },
  });
  checks.throwIfAny();
  checkLimit(
    'The number of parameters',
    plan.bind().length,
    dialect.capabilities.maxParameters,
    'Send fewer rows at a time.',
  );
  return session.atomically(async (journal) => {
    const { affectedRows } = await session.write(mapping, plan, undefined, true);
    updateRelations(session, journal, mapping, true);
    return { affectedRows };
  });
}

/** The query's rows, each with the values that Tenon adds. */
function selected(
  names: Names,
  query: ModelQuery,
  fields: readonly Field[],
  added: readonly Expression[],
): Insert['source'] {
  const { resolution } = names;
  const resolved = resolveQuery(names, query, { named: true, expected: fields.map(fieldTyping) });
  const { node, outputs } = resolved;
  resolution.within(query, () => {
    if (outputs.length !== fields.length)
      throw invalidQuery(`The INSERT names ${fields.length} fields, and its query selects ${outputs.length} values.`);
  });
  // Only in the outermost list does PostgreSQL give a parameter the type of its column.
  const select = node.kind === 'select' && !node.distinct ? node : asPlainSelect(names, resolved);
  const values = select.columns.map(({ value }, at) =>
    fitted(resolution, fields[at]!, { ...outputs[at]!, node: value }),
  );
  return { ...select, columns: [...values, ...added].map((value) => ({ value })) };
}
