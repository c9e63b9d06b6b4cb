import { expr, type Expression, type Select } from '@tenon/dialect';
import { checkLimit, invalidQuery } from '@tenon/errors';
import {
  type BulkResult,
  factsOf,
  insertMany,
  type ModelSession,
  ReferenceCheck,
  RowChecks,
  updateRelations,
  valuesOnInsert,
  writtenRow,
} from '@tenon/model-core';
import type { Field, Mapping } from '@tenon/model-mapping';
import { Names } from '../resolving/names';
import { asPlainSelect, resolveQuery } from '../resolving/queries';
import { resolveTerm } from '../resolving/terms';
import { fieldTyping } from '../resolving/typed';
import { type Constant, isConstant } from '../resolving/values';
import { checkComputable, fieldsOf, fitToColumn, constantFor } from '../resolving/written-fields';
import type { ModelInsert, ModelQuery, Term } from '../tree/tree';

/** Rows of constants are passed to `insertMany`. Rows with expressions, or a query, become one INSERT. */
export async function insert(
  session: ModelSession,
  target: Names,
  mapping: Mapping,
  statement: ModelInsert,
): Promise<BulkResult> {
  const { resolution } = target;
  const { dialect } = resolution;
  const { source } = statement;
  const fields = fieldsOf(target, statement.fields);
  if (!('kind' in source) && source.every((row): row is Constant[] => row.every(isConstant))) {
    const rows = source.map((row) =>
      Object.fromEntries(fields.map((field, at) => [field.name, constantFor(resolution, field, row[at]!)])),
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
    if (field !== mapping.tenant || !isConstant(term)) allow(at);
    return isConstant(term)
      ? expr.value(checks.value(field, constantFor(resolution, field, term)) ?? null)
      : fitToColumn(resolution, field, resolveTerm(names, term, fieldTyping(field)));
  };
  if ('kind' in source) fields.forEach((_, at) => allow(at));
  const columns = [...fields, ...added.map(({ field }) => field)].map(({ column }) => column.name);
  const rows =
    'kind' in source
      ? selected(names, source, fields, addedNodes)
      : ({ kind: 'rows', rows: source.map((row) => [...row.map(cell), ...addedNodes]) } as const);
  const plan = dialect.compile({ kind: 'insert', table: mapping.table, columns, source: rows });
  checks.throwIfAny();
  checkLimit(
    'The number of parameters',
    plan.bind().length,
    dialect.capabilities.maxParameters,
    'Send fewer rows at a time.',
  );
  const facts = await factsOf(session, mapping);
  const written = (rows.kind === 'rows' ? rows.rows : [rows.columns.map(({ value }) => value)]).map((row) =>
    writtenRow(
      mapping,
      row.map((value, at) => ({ column: columns[at]!, value })),
    ),
  );
  const references = new ReferenceCheck(session, mapping, facts, 'insert', written);
  const isLast = !references.isNeeded && !facts.triggers.insert.skipsRows;
  return session.atomically(async (journal) => {
    const { affectedRows } = await references.around(() => session.write(mapping, plan, undefined, isLast));
    updateRelations(session.unit, journal, mapping, true);
    return { affectedRows };
  });
}

/** The query's rows, each with the values that Tenon adds. */
function selected(names: Names, query: ModelQuery, fields: readonly Field[], added: readonly Expression[]): Select {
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
    fitToColumn(resolution, fields[at]!, { ...outputs[at]!, node: value }),
  );
  return { ...select, columns: [...values, ...added].map((value) => ({ value })) };
}
