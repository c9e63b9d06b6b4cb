import type { CatalogReader, CatalogScope } from '../../base/catalog';
import type { ReferentialAction } from '../../schema/schema-model';

export interface TableRow {
  database: string;
  table: string;
  kind: string;
  engine: string | null;
  collation: string | null;
  comment: string | null;
  createOptions: string | null;
}

export interface ColumnRow {
  table: string;
  name: string;
  position: number;
  nativeType: string;
  nullable: 'YES' | 'NO';
  default: string | null;
  extra: string;
  generation: string | null;
  collation: string | null;
  comment: string;
  privileges: string;
}

export interface KeyRow {
  table: string;
  name: string;
  position: number;
}

export interface IndexRow extends KeyRow {
  nonUnique: number;
  column: string | null;
  expression: string | null;
  direction: 'A' | 'D' | null;
  length: number | null;
  method: string;
}

export interface ReferenceRow extends KeyRow {
  column: string;
  referencedSchema: string;
  referencedTable: string;
  referencedColumn: string;
}

export interface ActionRow {
  table: string;
  name: string;
  onDelete: ReferentialAction;
  onUpdate: ReferentialAction;
}

export interface CheckRow {
  table: string;
  name: string;
  expression: string;
  level: 'Column' | 'Table';
}

export interface PartitionRow extends KeyRow {
  method: string;
  expression: string | null;
  bound: string | null;
}

export interface TriggerRow {
  table: string;
  event: 'INSERT' | 'UPDATE' | 'DELETE';
  timing: 'BEFORE' | 'AFTER';
  /** MariaDB hides it from a user without the TRIGGER privilege. MySQL hides the whole row. */
  body: string | null;
}

/**
 * Each query reads one table of information_schema and filters it by the database's name. MariaDB then opens only that
 * database's tables. A join would make it open every table on the server.
 */
export class MysqlQueries {
  constructor(
    private readonly read: CatalogReader,
    private readonly scope: CatalogScope,
    private readonly isMariadb: boolean,
  ) {}

  relations(): Promise<Pick<TableRow, 'table' | 'kind'>[]> {
    return this.#select('TABLES', { kind: 'TABLE_TYPE' }, "TABLE_TYPE NOT IN ('SEQUENCE', 'TEMPORARY')");
  }

  tables(): Promise<TableRow[]> {
    const fields = {
      database: 'TABLE_SCHEMA',
      kind: 'TABLE_TYPE',
      engine: 'ENGINE',
      collation: 'TABLE_COLLATION',
      comment: 'TABLE_COMMENT',
      createOptions: 'CREATE_OPTIONS',
    };
    return this.#select('TABLES', fields, "TABLE_TYPE NOT IN ('SEQUENCE', 'TEMPORARY')");
  }

  columns(): Promise<ColumnRow[]> {
    return this.#select('COLUMNS', {
      name: 'COLUMN_NAME',
      position: 'ORDINAL_POSITION',
      nativeType: 'COLUMN_TYPE',
      nullable: 'IS_NULLABLE',
      default: 'COLUMN_DEFAULT',
      extra: 'EXTRA',
      generation: 'GENERATION_EXPRESSION',
      collation: 'COLLATION_NAME',
      comment: 'COLUMN_COMMENT',
      privileges: 'PRIVILEGES',
    });
  }

  indexes(): Promise<IndexRow[]> {
    return this.#select('STATISTICS', {
      name: 'INDEX_NAME',
      position: 'SEQ_IN_INDEX',
      nonUnique: 'NON_UNIQUE',
      column: 'COLUMN_NAME',
      expression: this.isMariadb ? 'NULL' : 'EXPRESSION',
      direction: 'COLLATION',
      length: 'SUB_PART',
      method: 'INDEX_TYPE',
    });
  }

  references(): Promise<ReferenceRow[]> {
    const fields = {
      name: 'CONSTRAINT_NAME',
      position: 'ORDINAL_POSITION',
      column: 'COLUMN_NAME',
      referencedSchema: 'REFERENCED_TABLE_SCHEMA',
      referencedTable: 'REFERENCED_TABLE_NAME',
      referencedColumn: 'REFERENCED_COLUMN_NAME',
    };
    return this.#select('KEY_COLUMN_USAGE', fields, 'REFERENCED_TABLE_NAME IS NOT NULL');
  }

  actions(): Promise<ActionRow[]> {
    const fields = { name: 'CONSTRAINT_NAME', onDelete: 'DELETE_RULE', onUpdate: 'UPDATE_RULE' };
    return this.#select('REFERENTIAL_CONSTRAINTS', fields);
  }

  checks(): Promise<CheckRow[]> {
    const fields = { name: 'CONSTRAINT_NAME', expression: 'CHECK_CLAUSE' };
    if (this.isMariadb) return this.#select('CHECK_CONSTRAINTS', { ...fields, level: 'LEVEL' });
    // MySQL's CHECK_CONSTRAINTS has no table name, so it needs a join. That is cheap, as MySQL's catalog is indexed.
    const joined =
      'CHECK_CONSTRAINTS JOIN information_schema.TABLE_CONSTRAINTS USING (CONSTRAINT_SCHEMA, CONSTRAINT_NAME)';
    return this.#select(joined, { ...fields, level: "'Table'" }, "CONSTRAINT_TYPE = 'CHECK'");
  }

  views(): Promise<{ table: string; definition: string | null }[]> {
    return this.#select('VIEWS', { definition: 'VIEW_DEFINITION' });
  }

  partitions(): Promise<PartitionRow[]> {
    const fields = {
      name: 'PARTITION_NAME',
      position: 'PARTITION_ORDINAL_POSITION',
      method: 'PARTITION_METHOD',
      expression: 'PARTITION_EXPRESSION',
      bound: 'PARTITION_DESCRIPTION',
    };
    return this.#select(
      'PARTITIONS',
      fields,
      'PARTITION_NAME IS NOT NULL AND COALESCE(SUBPARTITION_ORDINAL_POSITION, 1) = 1',
    );
  }

  triggers(): Promise<TriggerRow[]> {
    const fields = { event: 'EVENT_MANIPULATION', timing: 'ACTION_TIMING', body: 'ACTION_STATEMENT' };
    return this.#select('TRIGGERS', fields);
  }

  async #select<Row>(source: string, fields: Readonly<Record<string, string>>, condition?: string): Promise<Row[]> {
    const { namespace, name } = this.scope;
    const [schemaField, tableField] =
      source === 'TRIGGERS'
        ? ['EVENT_OBJECT_SCHEMA', 'EVENT_OBJECT_TABLE']
        : [source.includes('_CONSTRAINTS') ? 'CONSTRAINT_SCHEMA' : 'TABLE_SCHEMA', 'TABLE_NAME'];
    const list = Object.entries({ table: tableField, ...fields }).map(([alias, field]) => `${field} AS \`${alias}\``);
    const conditions = [
      `${schemaField} = ${namespace === undefined ? 'DATABASE()' : '?'}`,
      name !== undefined && `${tableField} = ?`,
      condition,
    ];
    const sql = `SELECT ${list.join(', ')} FROM information_schema.${source} WHERE ${conditions.filter(Boolean).join(' AND ')}`;
    const rows = (await this.read(
      sql,
      [namespace, name].filter((value) => value !== undefined),
    )) as Record<string, unknown>[];
    // MySQL 8 declares some of the catalog's text as binary.
    for (const row of rows) {
      for (const field in row) if (Buffer.isBuffer(row[field])) row[field] = row[field].toString();
    }
    return ('position' in fields ? rows.sort((a, b) => Number(a.position) - Number(b.position)) : rows) as Row[];
  }
}
