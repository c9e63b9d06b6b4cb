import { quoted, TenonError, unsupported } from '@tenon/errors';
import { type DdlContext, type DdlPlan, words } from '../../base/ddl';
import { withDependents } from '../../schema/dependents';
import type { Table } from '../../schema/schema-model';
import type { ColumnSpec, TableChange, TableSpec, ViewSpec } from '../../schema/specs';
import { parseTable } from '../catalog/table-syntax';
import { SQLITE_LEXICON } from '../syntax/sqlite-lexicon';
import { rebuild } from './rebuild';
import { type ColumnSetting, SqliteClauses } from './sqlite-clauses';
import { TableDraft } from './table-draft';
import { childrenFinder } from './table-family';

export class SqliteDdl extends SqliteClauses {
  readonly schemaWideNames = ['index'] as const;
  override readonly foreignKeySwitch = { off: 'PRAGMA foreign_keys = OFF', on: 'PRAGMA foreign_keys = ON' };

  createTable(
    { name, columns, primaryKey, indexes, references, checks, options = {} }: TableSpec,
    { namespace }: DdlContext,
  ): DdlPlan {
    const target = this.qualified(name, namespace);
    if (options.using) return { statements: [`CREATE VIRTUAL TABLE ${target} USING ${options.using}`] };
    const items = [
      ...columns.map((column) => this.column(column, { strict: !!options.strict, primaryKey })),
      ...(primaryKey.length > 0 ? [this.primaryKey(primaryKey, columns)] : []),
      ...indexes.filter((index) => this.isConstraint(index)).map((index) => this.unique(index)),
      ...references.map((reference) => this.reference(reference)),
      ...checks.map((check) => this.check(check)),
    ];
    const tail = [options.withoutRowid && 'WITHOUT ROWID', options.strict && 'STRICT'].filter(Boolean).join(', ');
    const statements = [
      words('CREATE TABLE', target, this.body(items), tail),
      ...indexes.filter((index) => !this.isConstraint(index)).map((index) => this.createIndex(index, name, namespace)),
    ];
    if (options.autoIncrement && columns.some((column) => column.autoIncrement && !column.reusesIds)) {
      statements.push(
        `INSERT INTO ${this.qualified('sqlite_sequence', namespace)} VALUES (${this.string(name)}, ${options.autoIncrement - 1})`,
      );
    }
    return { statements };
  }

  /**
   * Refuses to drop a referenced table, as other engines do. SQLite would drop it, and could delete its children's
   * rows.
   */
  override dropTable(name: string, context: DdlContext): DdlPlan {
    const { objects = [], foreignKeys = 'off' } = context.stored ?? {};
    const [child] = foreignKeys === 'off' ? [] : childrenFinder(objects)(name);
    if (!child) return super.dropTable(name, context);
    const message = `Table ${quoted(child.name)} refers to ${quoted(name)}. Drop that table or its reference first.`;
    throw new TenonError('FOREIGN_KEY_VIOLATION', message, { table: child.name });
  }

  override createView(view: ViewSpec, context: DdlContext): DdlPlan {
    this.refuse(view, 'materialized');
    // SQLite checks a view's query only when the view is used, so this SELECT makes a bad one fail now.
    const trial = `SELECT 1 FROM ${this.qualified(view.name, context.namespace)} LIMIT 0`;
    return { statements: [...super.createView(view, context).statements, trial] };
  }

  alterTable(table: Table, asked: readonly TableChange[], context: DdlContext): DdlPlan {
    if (table.options?.using)
      throw unsupported(`SQLite cannot alter ${quoted(table.name)}, a virtual table. Create it anew.`);
    const { namespace, stored } = context;
    const original = stored!.objects.find(({ kind, name }) => kind === 'table' && name === table.name)!;
    const syntax = parseTable(original.sql);
    const draft = new TableDraft(table.name, syntax);
    const changes = withDependents(table, asked, SQLITE_LEXICON);
    const target = this.qualified(table.name, namespace);
    const setting = { strict: !!table.options?.strict, primaryKey: primaryKeyAfter(table, changes) };
    const droppedIndexes = changes.flatMap((change) =>
      change.kind === 'dropIndex' && !change.index.constraint ? [change.index.name] : [],
    );

    const direct = changes.flatMap((change) => {
      if (change.kind === 'addIndex' && !this.isConstraint(change.index))
        return [this.createIndex(change.index, table.name, namespace)];
      // SQLite's own DROP COLUMN refuses a column that a view, a trigger or a generated column uses.
      if (change.kind === 'dropColumn') return [`ALTER TABLE ${target} DROP COLUMN ${this.quote(change.column.name)}`];
      if (change.kind === 'addColumn' && changes.length === 1 && canBeAppended(change.column)) {
        return [`ALTER TABLE ${target} ADD COLUMN ${this.column(change.column, setting)}`];
      }
      this.#edit(
        draft,
        change,
        setting,
        changes.flatMap((other) => ('column' in other ? [other.column] : [])),
      );
      return [];
    });

    const create = words('CREATE TABLE', target, this.body(draft.items), syntax.tail);
    const plan = draft.edited
      ? rebuild(original, create, droppedIndexes, context, this.dialect)
      : { statements: droppedIndexes.map((name) => `DROP INDEX ${this.qualified(name, namespace)}`) };
    const countOrphans = changes.some(mayOrphan) ? this.#countOrphans(table.name, context) : undefined;
    return { ...plan, statements: [...plan.statements, ...direct], countOrphans };
  }

  #edit(draft: TableDraft, change: TableChange, setting: ColumnSetting, changed: readonly ColumnSpec[]): void {
    const put = (column: ColumnSpec): void => draft.putColumn(column, this.head(column, setting), this.traits(column));
    switch (change.kind) {
      case 'addColumn':
        return put(change.column);
      case 'modifyColumn': {
        const { from, column } = change;
        if (from.primary && setting.primaryKey.length === 1 && numbering(from) !== numbering(column)) {
          draft.removePrimaryKey();
          draft.add(this.primaryKey(setting.primaryKey, [column]));
        }
        return put(from.autoIncrement && !column.autoIncrement ? { ...column, nativeType: undefined } : column);
      }
      case 'addPrimaryKey':
        return draft.add(this.primaryKey(change.columns, changed));
      case 'dropPrimaryKey':
        return draft.removePrimaryKey();
      case 'addIndex':
        return draft.add(this.unique(change.index));
      case 'dropIndex':
        return change.index.constraint ? draft.remove('uniques', change.index.name) : undefined;
      case 'addReference':
        return draft.add(this.reference(change.reference));
      case 'dropReference':
        return draft.remove('references', change.reference.name);
      case 'addCheck':
        return draft.add(this.check(change.check));
      case 'dropCheck':
        return draft.remove('checks', change.check.name);
    }
  }

  /** Also fails when a child's key has lost the unique key that it refers to. */
  #countOrphans(table: string, { namespace = 'main', stored }: DdlContext): string {
    const tables = [table, ...childrenFinder(stored!.objects)(table).map(({ name }) => name)];
    const check = `pragma_foreign_key_check(value, ${this.string(namespace)})`;
    return `SELECT count(*) AS orphans FROM json_each(${this.string(JSON.stringify(tables))}) CROSS JOIN ${check}`;
  }
}

const numbering = ({ autoIncrement, reusesIds }: ColumnSpec): string =>
  autoIncrement ? (reusesIds ? 'row id' : 'sequence') : 'none';

const mayOrphan = (change: TableChange): boolean =>
  ['modifyColumn', 'addReference', 'dropPrimaryKey'].includes(change.kind) ||
  (change.kind === 'dropIndex' && change.index.unique);

function canBeAppended({ first, after, generated, nullable, default: given }: ColumnSpec): boolean {
  return !first && !after && !generated?.stored && (given === null ? nullable : typeof given !== 'object');
}

function primaryKeyAfter(table: Table, changes: readonly TableChange[]): readonly string[] {
  const change = changes.findLast(({ kind }) => kind === 'addPrimaryKey' || kind === 'dropPrimaryKey');
  if (!change) return table.primaryKey;
  return change.kind === 'addPrimaryKey' ? change.columns : [];
}
