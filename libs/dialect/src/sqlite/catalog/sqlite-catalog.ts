import type { Catalog, CatalogReader, CatalogScope, Relation, StoredObject, Surroundings } from '../../base/catalog';
import type { Dialect } from '../../base/dialect';
import { assembleTable, grouped, present } from '../../schema/descriptions';
import type { Reference, SchemaContents, Table, View } from '../../schema/schema-model';
import { triggerEffects } from '../../schema/trigger-effects';
import { keywordOf, textOf, tokenize, unquoted } from '../../text/tokens';
import { SQLITE_LEXICON } from '../syntax/sqlite-lexicon';
import { type ColumnRow, rowIdColumn, sqliteColumn } from './sqlite-columns';
import { constraintsOf, declaredName, folded, parseIndex } from './sqlite-constraints';
import { sqliteTriggers } from './sqlite-triggers';
import { parseTable } from './table-syntax';

// Shadow tables are left out: they are the internal storage of virtual tables.
const RELATIONS = `
  SELECT name, type, ncol FROM pragma_table_list
  WHERE schema = ? COLLATE NOCASE AND type <> 'shadow' AND name NOT LIKE 'sqlite!_%' ESCAPE '!'`;

// A view over a table that is gone has no columns, and asking for them would fail the whole query.
const COLUMNS = `
  WITH relation AS MATERIALIZED (${RELATIONS} AND ncol > 0)
  SELECT r.name AS "table", c.name, c.type, c."notnull" AS required, c.dflt_value AS fallback, c.pk AS keyPosition, c.hidden
  FROM relation r CROSS JOIN pragma_table_xinfo(r.name, ?) c
  WHERE c.hidden <> 1 AND lower(r.name) IN (SELECT value FROM json_each(?))
  ORDER BY c.cid`;

const FOREIGN_KEYS = `
  SELECT CASE WHEN NOT foreign_keys THEN 'off' WHEN defer_foreign_keys THEN 'deferred' ELSE 'immediate' END AS foreignKeys
  FROM pragma_foreign_keys, pragma_defer_foreign_keys`;

async function storedObjects(read: CatalogReader, dialect: Dialect, namespace = 'main'): Promise<StoredObject[]> {
  const sql = `
    SELECT type AS kind, name, tbl_name AS "table", sql FROM ${dialect.quote(namespace)}.sqlite_master
    WHERE sql IS NOT NULL AND (type IN ('index', 'trigger') OR name IN (SELECT name FROM (${RELATIONS})))
    ORDER BY rowid`;
  return (await read(sql, [namespace])) as StoredObject[];
}

export class SqliteCatalog implements Catalog {
  constructor(private readonly dialect: Dialect) {}

  async list(read: CatalogReader, { namespace = 'main', name }: CatalogScope): Promise<Relation[]> {
    const sql = `SELECT name, iif(type = 'view', 'view', 'table') AS kind FROM (${RELATIONS}) WHERE name = coalesce(?, name) COLLATE NOCASE`;
    return (await read(sql, [namespace, name ?? null])) as Relation[];
  }

  async describe(read: CatalogReader, { namespace = 'main', name }: CatalogScope): Promise<SchemaContents> {
    const objects = await storedObjects(read, this.dialect, namespace);
    const wanted = objects.filter((object) => name === undefined || folded(object.table) === folded(name));
    const ofKind = grouped(wanted, (object) => object.kind);
    const indexesOf = grouped(ofKind('index'), (index) => folded(index.table));
    const parsed = ofKind('table').map(({ name, sql }) => {
      const syntax = parseTable(sql);
      return { name, syntax, ...constraintsOf(name, syntax) };
    });
    const parents = parsed.flatMap(({ references }) => [...references.values()].map((key) => key.referencedTable));
    const names = JSON.stringify([...wanted.map((object) => object.table), ...parents].map(folded));
    const rows = (await read(COLUMNS, [namespace, namespace, names])) as ColumnRow[];
    const rowsOf = grouped(rows, (row) => folded(row.table));

    const tables = parsed.map(({ name, syntax, uniques, references, checks }): Table => {
      const own = rowsOf(folded(name));
      const rowId = rowIdColumn(own, syntax);
      const { tail, using } = syntax;
      return assembleTable({
        name,
        primaryKey: primaryKeyOf(own),
        columns: own.map((row) => sqliteColumn(row, syntax, row.name === rowId)),
        indexes: [
          ...uniques.values(),
          ...indexesOf(folded(name)).map((index) => parseIndex(index.name, index.sql, syntax)),
        ],
        references: [...references.values()].map((key) => resolved(key, rowsOf(folded(key.referencedTable)))),
        checks: [...checks.values()],
        options: present({ withoutRowid: /ROWID/i.test(tail), strict: /STRICT/i.test(tail), using }),
      });
    });
    const views = ofKind('view').map(({ name, sql }): View => {
      const tokens = tokenize(sql, SQLITE_LEXICON);
      const as = tokens.findIndex((token) => keywordOf(token) === 'AS');
      const aliases = tokens[as - 1]!.inner.filter(({ text }) => text !== ',').map(unquoted);
      const columns = rowsOf(folded(name)).map((row) => sqliteColumn(row));
      return { name, columns, definition: textOf(sql, tokens.slice(as + 1)), ...present({ aliases }) };
    });
    return { tables, views, triggerEffects: triggerEffects(sqliteTriggers(wanted), tables) };
  }

  async surroundings(read: CatalogReader, namespace: string | undefined): Promise<Surroundings> {
    const objects = await storedObjects(read, this.dialect, namespace);
    const [{ foreignKeys }] = (await read(FOREIGN_KEYS)) as [{ foreignKeys: 'off' | 'immediate' | 'deferred' }];
    const names = new Set(objects.map(({ name }) => name.toLowerCase()));
    return { objects: names, types: new Map(), stored: { objects, foreignKeys } };
  }
}

function primaryKeyOf(rows: readonly ColumnRow[]): string[] {
  const keys = rows.filter((row) => row.keyPosition > 0);
  return keys.sort((a, b) => a.keyPosition - b.keyPosition).map((row) => row.name);
}

/** A reference may spell its target in another case, and may leave out the columns to mean the primary key. */
function resolved(reference: Reference, parent: readonly ColumnRow[]): Reference {
  const named = reference.referencedColumns.map((column) => declaredName(column, parent) ?? column);
  return {
    ...reference,
    referencedTable: parent[0]?.table ?? reference.referencedTable,
    referencedColumns: named.length > 0 ? named : primaryKeyOf(parent),
  };
}
