import type { Catalog, CatalogReader, CatalogScope, Relation, Surroundings } from '../../base/catalog';
import { assembleTable, grouped, present } from '../../schema/descriptions';
import type { Check, SchemaContents, Table, View, WriteEvent } from '../../schema/schema-model';
import { type Trigger, triggerEffects } from '../../schema/trigger-effects';
import type { MysqlFlavor } from '../syntax/mysql-flavor';
import { withExactDefaults } from './mangled-defaults';
import { mysqlColumn } from './mysql-columns';
import { mysqlExpression, withoutDatabase } from './mysql-expressions';
import { mysqlIndexes, mysqlPartitioning, mysqlReferences } from './mysql-keys';
import { type ColumnRow, MysqlQueries, type TableRow, type TriggerRow } from './mysql-queries';

/** ER_WARN_I_S_SKIPPED_TABLE. A connection that holds locks does not wait for a table that is being altered. */
const SKIPPED_TABLE = 1684;

const kindOf = ({ kind }: Pick<TableRow, 'kind'>): Relation['kind'] => (kind.endsWith('VIEW') ? 'view' : 'table');

const byTable = <Row extends { table: string }>(rows: readonly Row[]): ((table: string) => Row[]) =>
  grouped(rows, (row) => row.table);

function mysqlTrigger({ table, event, timing, body }: TriggerRow): Trigger {
  const events = [event.toLowerCase() as WriteEvent];
  return { table, events, body: body || undefined, editsRow: timing === 'BEFORE', skipsRows: false };
}

export class MysqlCatalog implements Catalog {
  constructor(private readonly dialect: MysqlFlavor) {}

  async list(read: CatalogReader, scope: CatalogScope): Promise<Relation[]> {
    const rows = await new MysqlQueries(read, scope, this.dialect.isMariadb).relations();
    return rows.map((row) => ({ name: row.table, kind: kindOf(row) }));
  }

  async describe(read: CatalogReader, scope: CatalogScope): Promise<SchemaContents> {
    const { isMariadb } = this.dialect;
    const queries = new MysqlQueries(read, scope, isMariadb);
    const relations = await queries.tables();
    if (!relations[0]) return { tables: [], views: [] };
    const origin = { database: relations[0].database, isMariadb };
    const ofKind = grouped(relations, kindOf);
    const partitioned = relations.some((row) => row.createOptions?.includes('partitioned'));

    // One after the other, so that describing a schema never takes more than one of the server's connections.
    const columnsOf = byTable(await queries.columns());
    const indexesOf = byTable(await queries.indexes());
    const referencesOf = byTable(await queries.references());
    const actionsOf = byTable(await queries.actions());
    const checksOf = byTable(await queries.checks());
    const definitionOf = byTable(ofKind('view').length > 0 ? await queries.views() : []);
    const partitionsOf = byTable(partitioned ? await queries.partitions() : []);
    const triggers = scope.name === undefined ? (await queries.triggers()).map(mysqlTrigger) : [];

    const table = ({ table: name, engine, collation, comment }: TableRow): Table => {
      const keys = grouped(indexesOf(name), (row) => row.name === 'PRIMARY');
      const checks = checksOf(name).map((row) => ({
        name: row.name,
        expression: mysqlExpression(row.expression, origin),
        ...present({ column: row.level === 'Column' && row.name }),
      }));
      const makesJson = (check: Check, column: ColumnRow): boolean =>
        column.nativeType === 'longtext' && check.expression === `json_valid(${this.dialect.quote(column.name)})`;
      return assembleTable({
        name,
        primaryKey: keys(true).map((row) => row.column!),
        columns: columnsOf(name).map((row) =>
          mysqlColumn(row, origin, isMariadb && checks.some((check) => makesJson(check, row))),
        ),
        indexes: mysqlIndexes(keys(false), origin),
        references: mysqlReferences(referencesOf(name), actionsOf(name), origin),
        checks: checks.filter((check) => !check.column || !columnsOf(name).some((row) => makesJson(check, row))),
        options: { ...present({ engine, collation, comment }), ...mysqlPartitioning(partitionsOf(name)) },
      });
    };

    const view = ({ table: name }: TableRow): View => ({
      name,
      columns: columnsOf(name).map((row) =>
        mysqlColumn({ ...row, default: null, extra: '', generation: null }, origin, false),
      ),
      definition: withoutDatabase(definitionOf(name)[0]?.definition ?? '', origin.database),
    });

    // MySQL's DEFAULT() fails for a default that is an expression. The catalog shows those correctly anyway.
    const mayAsk = (name: string, column: string): boolean =>
      columnsOf(name).some(
        (row) => row.name === column && row.privileges.includes('select') && !row.extra.includes('DEFAULT_GENERATED'),
      );
    const tables = await withExactDefaults(ofKind('table').map(table), read, this.dialect, origin.database, mayAsk);
    return { tables, views: ofKind('view').map(view), triggerEffects: triggerEffects(triggers, tables) };
  }

  async skippedTable(read: CatalogReader): Promise<boolean> {
    const warnings = (await read('SHOW WARNINGS')) as { Code: unknown }[];
    return warnings.some(({ Code }) => Number(Code) === SKIPPED_TABLE);
  }

  async surroundings(read: CatalogReader, namespace: string | undefined): Promise<Surroundings> {
    const { isMariadb } = this.dialect;
    const queries = new MysqlQueries(read, { namespace }, isMariadb);
    const rows = [...(await queries.actions()), ...(isMariadb ? [] : await queries.checks())];
    return { objects: new Set(rows.map(({ name }) => name.toLowerCase())), types: new Map() };
  }
}
