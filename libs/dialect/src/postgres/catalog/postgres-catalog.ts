import type { Catalog, CatalogReader, CatalogScope, Relation, Surroundings } from '../../base/catalog';
import { assembleTable, grouped, present, sortedByName } from '../../schema/descriptions';
import type { Column, Partition, SchemaContents, Table, View } from '../../schema/schema-model';
import { triggerEffects } from '../../schema/trigger-effects';
import { bare, postgresColumn } from './postgres-columns';
import { postgresIndex, postgresReference } from './postgres-keys';
import { describeQuery, listQuery, NAMES_IN_USE } from './postgres-queries';
import type { CatalogRows, RelationRow } from './postgres-rows';
import { postgresRule, postgresTrigger } from './postgres-triggers';

export class PostgresCatalog implements Catalog {
  async list(read: CatalogReader, scope: CatalogScope): Promise<Relation[]> {
    return (await readScope(read, listQuery, scope)) as Relation[];
  }

  async describe(read: CatalogReader, scope: CatalogScope): Promise<SchemaContents> {
    const [row] = (await readScope(read, describeQuery, scope)) as { catalog: string }[];
    return contentsOf(JSON.parse(row!.catalog) as CatalogRows);
  }

  async surroundings(
    read: CatalogReader,
    namespace: string | undefined,
    wanted: readonly string[],
  ): Promise<Surroundings> {
    type Row = { kind: 'object' | 'type'; name: string; members: string | null };
    const ofKind = grouped((await read(NAMES_IN_USE, [namespace ?? null, wanted])) as Row[], (row) => row.kind);
    return {
      objects: new Set(ofKind('object').map(({ name }) => name.toLowerCase())),
      types: new Map(
        ofKind('type').map(({ name, members }) => [name, JSON.parse(members ?? 'null') as string[] | null]),
      ),
    };
  }
}

function readScope(read: CatalogReader, query: typeof listQuery, { namespace, name }: CatalogScope): Promise<object[]> {
  return name === undefined ? read(query('all'), [namespace ?? null]) : read(query('one'), [namespace ?? null, name]);
}

function contentsOf(rows: CatalogRows): SchemaContents {
  const types = new Map(rows.types.map((type) => [type.id, type]));
  const columnRowsOf = grouped(rows.columns, (row) => row.relation);
  const indexesOf = grouped(rows.indexes, (row) => row.relation);
  const constraintsOf = grouped(rows.constraints, (row) => row.relation);
  const childrenOf = grouped(rows.children, (row) => row.parent);
  const parentsOf = grouped(rows.children, (row) => row.id);

  const columnsOf = (id: string): Column[] => columnRowsOf(id).map((row) => postgresColumn(row, types));

  const partitionsOf = (parent: string): Partition[] =>
    sortedByName(childrenOf(parent)).flatMap(({ id, name, bound, partitionBy }) =>
      bound === null ? [] : [{ name, bound, ...present({ partitionBy, partitions: partitionsOf(id) }) }],
    );

  const table = ({ id, name, comment, unlogged, partitionBy }: RelationRow): Table => {
    const ofKind = grouped(constraintsOf(id), (row) => row.kind);
    const indexed = [...ofKind('u'), ...ofKind('x')];
    const inherits = parentsOf(id).flatMap((row) => (row.bound === null ? [row.parentName] : []));
    const key = ofKind('p')[0]?.columns ?? [];
    return assembleTable({
      name,
      primaryKey: key.map((number) => columnRowsOf(id).find((row) => row.number === number)!.name),
      columns: columnsOf(id),
      // An index has no definition if another session dropped it while this statement was running.
      indexes: indexesOf(id)
        .filter((row) => row.definition)
        .map((row) =>
          postgresIndex(
            row,
            indexed.find((constraint) => constraint.index === row.id),
          ),
        ),
      references: ofKind('f')
        .filter((row) => row.definition)
        .map(postgresReference),
      checks: ofKind('c').map((row) => ({ name: row.name, expression: bare(row.definition ?? '') })),
      options: present({ comment, unlogged, inherits, partitionBy, partitions: partitionsOf(id) }),
    });
  };

  const view = ({ id, name, kind, definition }: RelationRow): View => ({
    name,
    columns: columnsOf(id),
    definition: (definition ?? '').trim().replace(/;$/, ''),
    ...present({ materialized: kind === 'm' }),
  });

  const relations = grouped(rows.relations, ({ kind }) => (kind === 'v' || kind === 'm' ? 'view' : 'table'));
  const tables = relations('table').map(table);
  const triggers = [...rows.triggers.map(postgresTrigger), ...rows.rules.map(postgresRule)];
  return { tables, views: relations('view').map(view), triggerEffects: triggerEffects(triggers, tables) };
}
