import {
  type Check,
  type CheckDefinition,
  type Column,
  type ColumnDefinition,
  type DdlPlan,
  type Index,
  type IndexDefinition,
  readTable,
  readView,
  type Reference,
  type ReferenceDefinition,
  type SchemaSnapshot,
  snapshotOf,
  type Table,
  type TableChange,
  type TableDefinition,
  TableEditor,
  type View,
  type ViewDefinition,
} from '@tenon/dialect';
import { applyPlan, withForeignKeysOff } from './apply-plan';
import type { SchemaHost } from './schema-host';
import { checkName, type SchemaOptions, SchemaPlace } from './schema-place';

/** The options of a call, or just the name of the schema. */
type Where<Flags extends string = never> = string | (SchemaOptions & { readonly [Flag in Flags]?: boolean });

const flag = <Flag extends string>(where: Where<Flag> | undefined, name: Flag): boolean =>
  typeof where === 'object' && where[name] === true;

/** Describes and changes tables and views. Every call reads the live catalog and joins the current transaction. */
export class Schema {
  /** @internal */
  constructor(private readonly host: SchemaHost) {}

  /** The whole schema as plain JSON, with a fingerprint that equal schemas share. */
  async snapshot(where?: Where): Promise<SchemaSnapshot> {
    const place = await this.#place(where);
    return snapshotOf(place.dialect.engine, await place.contents());
  }

  async listTables(where?: Where): Promise<string[]> {
    return (await this.#place(where)).names('table');
  }

  async listViews(where?: Where): Promise<string[]> {
    return (await this.#place(where)).names('view');
  }

  async tableExists(name: string, where?: Where): Promise<boolean> {
    return (await this.#place(where)).has('table', name);
  }

  async viewExists(name: string, where?: Where): Promise<boolean> {
    return (await this.#place(where)).has('view', name);
  }

  async describeTable(name: string, where?: Where): Promise<Table> {
    return (await this.#place(where)).table(name);
  }

  async describeView(name: string, where?: Where): Promise<View> {
    return (await this.#place(where)).view(name);
  }

  async describeColumns(tableOrView: string, where?: Where): Promise<Column[]> {
    return [...(await (await this.#place(where)).tableOrView(tableOrView)).columns];
  }

  /** Every index but that of the primary key. */
  async describeIndexes(table: string, where?: Where): Promise<Index[]> {
    return [...(await this.describeTable(table, where)).indexes];
  }

  async describeReferences(table: string, where?: Where): Promise<Reference[]> {
    return [...(await this.describeTable(table, where)).references];
  }

  async describeChecks(table: string, where?: Where): Promise<Check[]> {
    return [...(await this.describeTable(table, where)).checks];
  }

  /** Takes a definition written by hand, or the description of any table on any engine. */
  async createTable(name: string, definition: TableDefinition, where?: Where<'ifNotExists'>): Promise<void> {
    const place = await this.#place(where, 'ifNotExists');
    checkName('table', name);
    await applyPlan(place, async () => {
      if (flag(where, 'ifNotExists') && (await place.has('table', name))) return undefined;
      const context = await place.context(definition?.columns);
      return place.dialect.ddl.createTable(readTable(name, definition, place.dialect, context), context);
    });
  }

  async dropTable(name: string, where?: Where<'ifExists'>): Promise<void> {
    const place = await this.#place(where, 'ifExists');
    await applyPlan(place, async () => {
      if (await place.has('table', name)) return place.dialect.ddl.dropTable(name, await place.context());
      return flag(where, 'ifExists') ? undefined : place.missing('table', name);
    });
  }

  addColumn(table: string, column: ColumnDefinition, where?: Where): Promise<void> {
    return this.#alter(table, where, (editor) => editor.addColumn(column), column);
  }

  /** Sets the type, nullability and default. Keys, numbering, collation, comment and formula stay unless stated. */
  modifyColumn(table: string, column: ColumnDefinition, where?: Where): Promise<void> {
    return this.#alter(table, where, (editor) => editor.modifyColumn(column), column);
  }

  /** Also drops the table's indexes, references and checks that use the column. */
  dropColumn(table: string, name: string, where?: Where): Promise<void> {
    return this.#alter(table, where, (editor) => editor.dropColumn(name));
  }

  addPrimaryKey(table: string, columns: readonly string[], where?: Where): Promise<void> {
    return this.#alter(table, where, (editor) => editor.addPrimaryKey(columns));
  }

  dropPrimaryKey(table: string, where?: Where): Promise<void> {
    return this.#alter(table, where, (editor) => editor.dropPrimaryKey());
  }

  addIndex(table: string, index: IndexDefinition, where?: Where): Promise<void> {
    return this.#alter(table, where, (editor) => editor.addIndex(index));
  }

  /** Replaces the index of the same name. */
  modifyIndex(table: string, index: IndexDefinition & { readonly name: string }, where?: Where): Promise<void> {
    return this.#alter(table, where, (editor) => editor.modifyIndex(index));
  }

  dropIndex(table: string, name: string, where?: Where): Promise<void> {
    return this.#alter(table, where, (editor) => editor.dropIndex(name));
  }

  addReference(table: string, reference: ReferenceDefinition, where?: Where): Promise<void> {
    return this.#alter(table, where, (editor) => editor.addReference(reference));
  }

  /** Replaces the reference of the same name. */
  modifyReference(
    table: string,
    reference: ReferenceDefinition & { readonly name: string },
    where?: Where,
  ): Promise<void> {
    return this.#alter(table, where, (editor) => editor.modifyReference(reference));
  }

  dropReference(table: string, name: string, where?: Where): Promise<void> {
    return this.#alter(table, where, (editor) => editor.dropReference(name));
  }

  addCheck(table: string, check: CheckDefinition, where?: Where): Promise<void> {
    return this.#alter(table, where, (editor) => editor.addCheck(check));
  }

  dropCheck(table: string, name: string, where?: Where): Promise<void> {
    return this.#alter(table, where, (editor) => editor.dropCheck(name));
  }

  async createView(name: string, definition: ViewDefinition, where?: Where): Promise<void> {
    const place = await this.#place(where);
    const view = readView(checkName('view', name), definition, place.dialect);
    await applyPlan(place, async () => place.dialect.ddl.createView(view, await place.context()));
  }

  async modifyView(name: string, definition: ViewDefinition, where?: Where): Promise<void> {
    const place = await this.#place(where);
    const view = readView(checkName('view', name), definition, place.dialect);
    await applyPlan(place, async () => {
      const from = await place.view(name);
      return place.dialect.ddl.replaceView(from, { materialized: from.materialized, ...view }, await place.context());
    });
  }

  async dropView(name: string, where?: Where<'ifExists'>): Promise<void> {
    const place = await this.#place(where, 'ifExists');
    await applyPlan(place, async () => {
      if (flag(where, 'ifExists') && !(await place.has('view', name))) return undefined;
      return place.dialect.ddl.dropView(await place.view(name), await place.context());
    });
  }

  #place(where: Where | undefined, ...flags: string[]): Promise<SchemaPlace> {
    return SchemaPlace.of(this.host, where, ...flags);
  }

  async #alter(
    name: string,
    where: Where | undefined,
    edit: (editor: TableEditor) => TableChange[],
    column?: ColumnDefinition,
  ): Promise<void> {
    const place = await this.#place(where);
    const plan = async (): Promise<DdlPlan> => {
      const table = await place.table(name);
      const context = await place.context([column, ...table.columns]);
      return place.dialect.ddl.alterTable(table, edit(new TableEditor(table, place.dialect, context)), context);
    };
    await withForeignKeysOff(place, () => applyPlan(place, plan));
  }
}
