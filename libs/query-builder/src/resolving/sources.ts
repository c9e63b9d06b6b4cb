import { expr, type Expression, type Join, type Source as SqlSource } from '@tenon/dialect';
import { checkLimit, invalidQuery, quoted } from '@tenon/errors';
import { relatedSource, type Source } from '@tenon/model-core';
import type { Relation } from '@tenon/model-mapping';
import type { ModelJoin, ModelSelect, Origin } from '../tree/tree';
import { modelTable, type Names, queryTable, type Table } from './names';
import { resolveQuery } from './queries';
import { nodeOf } from './terms';

/** The lowest limit of any engine (MySQL's). */
const MAX_JOINS = 60;

/** One entry of FROM or JOIN. */
interface Entry {
  readonly table: Table;
  readonly sql: SqlSource;
  readonly guards: readonly Expression[];
  /** Present if it is joined by a relation. */
  readonly joinCondition?: Expression;
}

export interface Sources {
  readonly from: SqlSource | undefined;
  readonly joins: readonly Join[];
  /** The guards that must go in WHERE. */
  readonly guards: readonly Expression[];
}

/**
 * Adds FROM and its joins to `names`. Each table's guards go where they drop its rows and no others: in the ON of the
 * first join that does not preserve the table, or else in WHERE.
 */
export function resolveSources(names: Names, { from, joins, withDeleted = false }: ModelSelect): Sources {
  if (!from) return { from: undefined, joins: [], guards: [] };
  checkLimit('The number of joins in one SELECT', joins.length, MAX_JOINS, 'Split the query.');
  const add = (origin: Origin, join?: ModelJoin): Entry =>
    names.resolution.within(origin, () => {
      const plain = entryOf(names, origin, withDeleted);
      const entry =
        !join || join.on || plain.joinCondition || join.type === 'CROSS' ? plain : inferred(names, plain, withDeleted);
      if (join?.type === 'CROSS' && entry.joinCondition)
        throw invalidQuery('A relation has its own condition. Use JOIN for it.');
      names.add(entry.table);
      return entry;
    });

  const first = add(from);
  let pendingGuards = first.guards;
  const resolved = joins.map((join): Join => {
    const { type } = join;
    const { sql, joinCondition, guards } = add(join.origin, join);
    if (type === 'CROSS') {
      pendingGuards = [...pendingGuards, ...guards];
      return { type, source: sql };
    }
    const on = expr.and([
      joinCondition,
      join.on && nodeOf(names, join.on),
      ...(type === 'RIGHT' ? pendingGuards : guards),
    ]);
    if (type === 'RIGHT') pendingGuards = guards;
    return { type, source: sql, on };
  });
  return { from: first.sql, joins: resolved, guards: pendingGuards };
}

function entryOf(names: Names, origin: Origin, withDeleted: boolean): Entry {
  const { resolution } = names;
  const { alias } = origin;
  if (origin.kind === 'derived') {
    const { node, outputs } = resolveQuery(names.outer!, origin.query, { keyed: !origin.unread, named: true });
    const name = resolution.name(alias);
    return { table: queryTable(alias, name, outputs), sql: { kind: 'derived', query: node, alias: name }, guards: [] };
  }
  if (origin.kind === 'relation') {
    const { source: owner, label } = names.table(origin.owner);
    if (!owner) throw invalidQuery(`${label} is no model, so it has no relation ${quoted(origin.name)}.`);
    const relation = owner.mapping.relation(owner.mapping.definition.relation(origin.name));
    return related(owner, relation, modelTable(alias, resolution.source(relation.target, alias)), withDeleted);
  }

  const common = origin.kind === 'named' ? names.commonTable(origin.name) : undefined;
  if (common) {
    const name = resolution.name(alias);
    return {
      table: queryTable(alias, name, common.columns),
      sql: { kind: 'table', name: common.name, alias: name },
      guards: [],
    };
  }
  const mapping =
    origin.kind === 'model'
      ? resolution.mapping(origin.model)
      : resolution.mappingNamed(origin.name, names.commonNames());
  const source = resolution.source(mapping, alias);
  return { table: modelTable(alias, source), sql: source.table, guards: source.guards(withDeleted) };
}

/** A join table and its target are joined first, so that an outer join finds both or neither. */
function related(owner: Source, relation: Relation, table: Table, withDeleted: boolean): Entry {
  const target = relatedSource(owner.context, relation, withDeleted, table.source);
  const { from, joins, guards } = target;
  const sql: SqlSource = joins.length > 0 ? { kind: 'joined', first: from, joins } : from;
  return { table, sql, guards, joinCondition: owner.joinCondition(relation, target) };
}

/**
 * Joins a model that has no ON: by the only relation that leads to it, or else by its only relation to an earlier
 * source.
 */
function inferred(names: Names, entry: Entry, withDeleted: boolean): Entry {
  const { source: target, label } = entry.table;
  const between = (owner: Source, other: Source): { owner: Source; other: Source; relation: Relation }[] =>
    owner.mapping.definition.relations
      .filter((property) => property.target === other.mapping.definition)
      .map((property) => ({ owner, other, relation: owner.mapping.relation(property) }));
  const earlier = target ? names.tables.flatMap(({ source }) => source ?? []) : [];
  const forward = earlier.flatMap((source) => between(source, target!));
  const backward = earlier
    .flatMap((source) => between(target!, source))
    .filter(({ relation }) => !relation.kind.usesJoinTable);
  const ways = forward.length > 0 ? forward : backward;
  if (ways.length !== 1) {
    const found = ways.map(({ relation }) => relation.property.label).join(' or ');
    throw invalidQuery(
      found
        ? `${label} could be joined by ${found}. Name the relation, or say ON what.`
        : `No relation leads to ${label}. Say ON what it is joined.`,
    );
  }
  const { owner, other, relation } = ways[0]!;
  if (other === target) return related(owner, relation, entry.table, withDeleted);
  return {
    ...entry,
    joinCondition: owner.joinCondition(relation, relatedSource(owner.context, relation, withDeleted, other)),
  };
}
