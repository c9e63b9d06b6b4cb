import { type Ddl, type DdlContext, type DdlPlan, words } from '../../base/ddl';
import { withDependents } from '../../schema/dependents';
import { claimName } from '../../schema/generated-names';
import type { Reference, Table, TableOptions } from '../../schema/schema-model';
import type { ColumnSpec, TableChange, TableSpec, ViewSpec } from '../../schema/specs';
import { MYSQL_CATALOG_LEXICON } from '../syntax/mysql-lexicon';
import { KEY_CHARACTERS, MysqlClauses } from './mysql-clauses';

/** MySQL cannot roll back DDL, so a table's changes go into one statement, which is atomic. */
export class MysqlDdl extends MysqlClauses {
  readonly schemaWideNames: Ddl['schemaWideNames'] = this.dialect.isMariadb ? ['reference'] : ['reference', 'check'];

  createTable(
    { name, primaryKey, indexes, references, checks, options, ...table }: TableSpec,
    { namespace }: DdlContext,
  ): DdlPlan {
    const keyed = new Set([...primaryKey, ...references.flatMap((reference) => reference.columns)]);
    const columns = table.columns.map((column) => (keyed.has(column.name) ? fitForKey(column) : column));
    const key = primaryKey.map((column) => {
      const isLarge = /text|blob/i.test(
        columns.find((candidate) => candidate.name === column)!.nativeType?.split('(')[0] ?? '',
      );
      return this.part({ column, length: isLarge ? KEY_CHARACTERS : undefined });
    });
    const items = [
      ...columns.map((column) => this.column(column, checks)),
      ...(key.length > 0 ? [`PRIMARY KEY (${key.join(', ')})`] : []),
      ...indexes.map((index) => this.index(index, columns)),
      ...references.map((reference) => this.reference(reference, namespace)),
      ...checks.filter((check) => !this.isInline(check)).map((check) => this.check(check)),
    ];
    return {
      statements: [words('CREATE TABLE', this.qualified(name, namespace), this.body(items), this.#options(options))],
    };
  }

  override setTableOption(
    table: string,
    option: keyof TableOptions,
    { comment = '', collation, engine }: TableOptions,
  ): string | undefined {
    const alter = `ALTER TABLE ${this.quote(table)}`;
    if (option === 'comment') return `${alter} COMMENT = ${this.string(comment)}`;
    if (option === 'collation') return `${alter} DEFAULT COLLATE ${this.quote(collation!)}`;
    return option === 'engine' && engine === 'InnoDB' ? `${alter} ENGINE = InnoDB` : undefined;
  }

  alterTable(table: Table, asked: readonly TableChange[], { namespace, objects }: DdlContext): DdlPlan {
    const changes = withDependents(table, asked, MYSQL_CATALOG_LEXICON);
    const dropped = changes.flatMap((change) => (change.kind === 'dropReference' ? [change.reference.name] : []));
    const taken = new Set(objects);
    const renames: TableChange[] = [];
    // One statement cannot drop a foreign key and add another of the same name. So the new key is first added under a
    // temporary name, which keeps it enforced until a second statement gives it the real one.
    const first = changes.map((change): TableChange => {
      if (change.kind !== 'addReference' || !dropped.includes(change.reference.name)) return change;
      const reference: Reference = { ...change.reference, name: claimName([table.name, 'new'], 'fkey', taken) };
      renames.push({ kind: 'dropReference', reference }, change);
      return { kind: 'addReference', reference };
    });
    const statements = [first, renames]
      .map((steps) => steps.map((change) => this.#change(table, change, steps, namespace)).filter(Boolean))
      .filter((clauses) => clauses.length > 0)
      .map((clauses) => `ALTER TABLE ${this.qualified(table.name, namespace)} ${clauses.join(', ')}`);
    return { statements };
  }

  override replaceView(_from: ViewSpec, to: ViewSpec, { namespace }: DdlContext): DdlPlan {
    return { statements: [`CREATE OR REPLACE ${this.view(to, namespace)}`] };
  }

  protected override view(view: ViewSpec, namespace: string | undefined): string {
    this.refuse(view, 'materialized');
    return super.view(view, namespace);
  }

  #change(table: Table, change: TableChange, all: readonly TableChange[], namespace: string | undefined): string {
    const kept = table.checks.filter(
      (check) => !all.some((other) => other.kind === 'dropCheck' && other.check.name === check.name),
    );
    const placed = (column: ColumnSpec): string =>
      words(this.column(column, kept), column.first && 'FIRST', column.after && `AFTER ${this.quote(column.after)}`);
    const untouched = (name: string): boolean => !all.some((other) => 'column' in other && other.column.name === name);
    switch (change.kind) {
      case 'addColumn':
        return `ADD COLUMN ${placed(change.column)}`;
      case 'modifyColumn':
        return `MODIFY COLUMN ${placed(change.column)}`;
      case 'dropColumn':
        return `DROP COLUMN ${this.quote(change.column.name)}`;
      case 'addPrimaryKey':
        return `ADD PRIMARY KEY ${this.names(change.columns)}`;
      case 'dropPrimaryKey':
        return 'DROP PRIMARY KEY';
      case 'addIndex':
        return `ADD ${this.index(change.index, table.columns)}`;
      case 'dropIndex':
        return `DROP INDEX ${this.quote(change.index.name)}`;
      case 'addReference':
        return `ADD ${this.reference(change.reference, namespace)}`;
      case 'dropReference':
        return `DROP FOREIGN KEY ${this.quote(change.reference.name)}`;
      case 'addCheck':
        return `ADD ${this.check(change.check)}`;
      case 'dropCheck': {
        const owner = table.columns.find(({ name }) => name === change.check.column);
        if (!owner) return `DROP ${this.dialect.isMariadb ? 'CONSTRAINT' : 'CHECK'} ${this.quote(change.check.name)}`;
        return untouched(owner.name) ? `MODIFY COLUMN ${placed(owner)}` : '';
      }
    }
  }

  #options({ engine, charset, collation, autoIncrement, comment, partitionBy, partitions }: TableOptions = {}): string {
    const list = partitions?.map(({ name, bound }) => words('PARTITION', this.quote(name), bound)).join(', ');
    return words(
      engine && `ENGINE = ${engine}`,
      charset && `CHARACTER SET ${charset}`,
      collation && `COLLATE ${collation}`,
      autoIncrement !== undefined && `AUTO_INCREMENT = ${autoIncrement}`,
      comment && `COMMENT ${this.string(comment)}`,
      partitionBy && words('PARTITION BY', partitionBy, list && `(${list})`),
    );
  }
}

/** Gives a length to a text or binary column that has none, since MySQL needs one in a primary or foreign key. */
function fitForKey(column: ColumnSpec): ColumnSpec {
  if (column.nativeType || column.size != null) return column;
  if (column.type === 'binary') return { ...column, size: KEY_CHARACTERS };
  return column.type === 'text' || column.type === 'varchar'
    ? { ...column, type: 'varchar', size: KEY_CHARACTERS }
    : column;
}
