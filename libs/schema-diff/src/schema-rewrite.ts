import type { Dialect, Reference, SchemaSnapshot, Surroundings, Table, TableChange, View } from '@tenon/dialect';
import { compareSchemas, type Pair, type SchemaChanges } from './compare-schemas';
import { FreeNames } from './free-names';
import { type Key, namesOf, inDependencyOrder } from './keys';
import { type TypeWork, typeWork } from './named-types';
import { ScriptWriter } from './script-writer';
import { optionChanges } from './table-options';
import { TableWork, type DropsAndAdds } from './table-work';
import { viewWork } from './view-work';
import { columnLosses, tableLoss } from './without-losses';

const parentsFirst = (tables: readonly Table[]): Table[] =>
  inDependencyOrder(tables, ({ options }, other) => options?.inherits?.includes(other.name) === true);

/** Writes a diff in three stages: drop what blocks the changes, change the tables, then create what depends on them. */
export class SchemaRewrite {
  readonly #script: ScriptWriter;
  readonly #types: TypeWork;
  readonly #changes: SchemaChanges;
  readonly #work = new Map<string, TableWork>();
  readonly #references = new Map<TableWork, DropsAndAdds<Reference>>();
  readonly #views: DropsAndAdds<View>;
  readonly #names: FreeNames;
  /**
   * True for SQLite, which changes a table by rebuilding it. Its foreign keys are declared with the table, and may
   * refer to a table that does not exist.
   */
  readonly #rebuilds: boolean;

  constructor(
    { from: original, to }: Pair<SchemaSnapshot>,
    private readonly dialect: Dialect,
    { stored, ...surroundings }: Surroundings,
  ) {
    this.#rebuilds = dialect.ddl.foreignKeySwitch !== undefined;
    this.#types = typeWork({ from: original, to }, dialect.ddl.namedTypes, surroundings.types);
    const from = { ...original, tables: this.#types.tables };
    this.#script = new ScriptWriter(dialect, {
      ...surroundings,
      namespace: undefined,
      types: this.#types.types,
      stored: stored && { ...stored, foreignKeys: 'off' },
    });
    this.#changes = compareSchemas(from, to);
    const wanted = new Map(to.tables.map((table) => [table.name, table]));
    const staying = parentsFirst(from.tables.filter(({ name }) => wanted.has(name)));
    for (const table of staying)
      this.#work.set(table.name, new TableWork({ from: table, to: wanted.get(table.name)! }, from.engine));
    const going = new Set<Key>();
    for (const work of this.#work.values()) {
      const references = work.references((parent) => this.#work.get(parent));
      this.#references.set(work, references);
      for (const { dropped } of [references, work.indexes, work.checks]) for (const key of dropped) going.add(key);
    }
    this.#views = viewWork({ from, to }, this.#changes.views, [...this.#work.values()]);
    this.#names = new FreeNames(dialect.ddl.schemaWideNames, staying, going);
  }

  write(): Pick<ScriptWriter, 'statements' | 'unexpressed'> {
    const script = this.#script;
    const { ddl } = this.dialect;
    for (const view of this.#views.dropped) script.plan(`view ${view.name}`, (context) => ddl.dropView(view, context));
    script.add(this.#types.first);
    this.#dropReferences();
    for (const table of parentsFirst(this.#changes.tables.removed).reverse()) {
      script.plan(`table ${table.name}`, (context) => ddl.dropTable(table.name, context), [tableLoss(table)]);
    }
    const tables = [...this.#work.values()].map((work) => [work, this.#dropIndexes(work)] as const);
    const created = parentsFirst(this.#changes.tables.added);
    for (const [work, table] of tables) this.#alter(work, table);
    for (const table of created) this.#create(table);
    if (!this.#rebuilds) {
      for (const [work, { added }] of this.#references)
        script.alter(work.changes.to, this.#adding(work.changes.to, added));
      for (const table of created) script.alter(table, this.#adding(table, table.references));
    }
    script.add(this.#types.last);
    for (const view of this.#views.added) this.#createView(view);

    const { off, on } = ddl.foreignKeySwitch ?? {};
    if (off && on && script.statements.some(({ sql }) => sql.startsWith('DROP TABLE'))) {
      script.statements.unshift({ sql: off, losses: [] });
      script.add([on]);
    }
    return script;
  }

  #dropReferences(): void {
    if (this.#rebuilds) return;
    const { removed } = this.#changes.tables;
    for (const [work, { dropped }] of this.#references) this.#script.alter(work.changes.from, dropping(dropped));
    for (const table of removed) {
      const others = namesOf(removed.filter((other) => other !== table));
      this.#script.alter(table, dropping(table.references.filter((key) => others.includes(key.referencedTable))));
    }
  }

  /**
   * Drops indexes early where their names are unique in the schema, as another table may need the name. Returns the
   * table without them.
   */
  #dropIndexes({ changes: { from }, indexes }: TableWork): Table {
    const script = this.#script;
    const isEarly = this.dialect.ddl.schemaWideNames.includes('index');
    const early = indexes.dropped.filter(({ constraint }) => isEarly && !(constraint && this.#rebuilds));
    script.alter(
      from,
      early.map((index) => ({ kind: 'dropIndex', index })),
    );
    const { stored } = script.context;
    if (stored && early.length > 0) {
      const objects = stored.objects.filter(({ kind, name }) => kind !== 'index' || !namesOf(early).includes(name));
      script.context = { ...script.context, stored: { ...stored, objects } };
    }
    const references = this.#rebuilds ? from.references : [];
    return { ...from, references, indexes: from.indexes.filter((index) => !early.includes(index)) };
  }

  #alter(work: TableWork, table: Table): void {
    const { indexes, checks, changes } = work;
    const references = this.#rebuilds ? this.#references.get(work)! : { dropped: [], added: [] };
    const all: TableChange[] = [
      ...dropping(references.dropped),
      ...indexes.dropped.flatMap((index) =>
        table.indexes.includes(index) ? ({ kind: 'dropIndex', index } as const) : [],
      ),
      ...checks.dropped.map((check) => ({ kind: 'dropCheck', check }) as const),
      ...work.columnChanges(),
      ...this.#names.claim('index', table.name, indexes.added).map((index) => ({ kind: 'addIndex', index }) as const),
      ...this.#names.claim('check', table.name, checks.added).map((check) => ({ kind: 'addCheck', check }) as const),
      ...this.#adding(table, references.added),
    ];
    for (const [option, sql] of optionChanges(changes, this.dialect)) {
      if (sql) this.#script.add([sql]);
      else this.#script.unexpressed.push(`the option ${option} of ${table.name} differs`);
    }
    this.#script.alter(
      table,
      all.filter((change) => !this.#isInherited(table, change)),
      columnLosses(changes),
    );
  }

  /** The engine applies a change of a parent's columns or checks to the tables that inherit from it. */
  #isInherited({ options }: Table, change: TableChange): boolean {
    const parents = (options?.inherits ?? []).flatMap((name) => this.#work.get(name) ?? []);
    return parents.some((parent) =>
      'check' in change
        ? namesOf([...parent.checks.dropped, ...parent.checks.added]).includes(change.check.name)
        : 'column' in change &&
          parent.columnChanges().some((own) => own.kind === change.kind && own.column.name === change.column.name),
    );
  }

  #create(table: Table): void {
    const { name } = table;
    const spec = {
      ...table,
      indexes: this.#names.claim('index', name, table.indexes),
      checks: this.#names.claim('check', name, table.checks),
      references: this.#rebuilds ? table.references : [],
    };
    this.#script.plan(`table ${name}`, (context) => this.dialect.ddl.createTable(spec, context));
  }

  #adding({ name }: Table, references: readonly Reference[]): TableChange[] {
    return this.#names.claim('reference', name, references).map((reference) => ({ kind: 'addReference', reference }));
  }

  #createView(view: View): void {
    const script = this.#script;
    if (!view.definition) return void script.unexpressed.push(`view ${view.name}: this user may not read its query`);
    script.plan(`view ${view.name}`, (context) => this.dialect.ddl.createView(view, context));
    const triggers = script.context.stored?.objects.filter(
      ({ kind, table }) => kind === 'trigger' && table === view.name,
    );
    script.add(triggers?.map(({ sql }) => sql) ?? []);
  }
}

const dropping = (references: readonly Reference[]): TableChange[] =>
  references.map((reference) => ({ kind: 'dropReference', reference }));
