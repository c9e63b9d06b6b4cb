import type { DdlContext, DdlPlan, Dialect, Table, TableChange } from '@tenon/dialect';
import { hasCode } from '@tenon/errors';

export interface DiffStatement {
  readonly sql: string;
  /** The data that the statement may lose, as in "orders.note is dropped". */
  readonly losses: readonly string[];
}

/** Collects the statements of a diff, and the changes that no statement can express. */
export class ScriptWriter {
  readonly statements: DiffStatement[] = [];
  readonly unexpressed: string[] = [];
  readonly #types = new Set<string>();

  constructor(
    private readonly dialect: Dialect,
    public context: DdlContext,
  ) {}

  /** @param losses Attached to the statement that loses the data. */
  add(statements: readonly string[], losses: readonly string[] = []): void {
    const harmful = statements.findIndex((sql) =>
      /^DROP TABLE|^ALTER TABLE .* (?:DROP COLUMN|TYPE|MODIFY) /s.test(sql),
    );
    for (const [at, sql] of statements.entries()) {
      // Several plans may each create the same type, so only the first CREATE is kept.
      if (/^CREATE (?:TYPE|DOMAIN) /.test(sql) && this.#types.size === this.#types.add(sql).size) continue;
      this.statements.push({ sql, losses: at === Math.max(harmful, 0) ? losses : [] });
    }
  }

  plan(what: string, make: (context: DdlContext) => DdlPlan, losses?: readonly string[]): void {
    try {
      this.add(make(this.context).statements, losses);
    } catch (error) {
      if (!hasCode(error, 'UNSUPPORTED')) throw error;
      this.unexpressed.push(`${what}: ${(error as Error).message}`);
    }
  }

  /** Writes one statement for each change where that costs nothing, so that each is marked with its own losses. */
  alter(table: Table, changes: readonly TableChange[], losses: ReadonlyMap<string, string> = new Map()): void {
    if (changes.length === 0) return;
    for (const batch of this.#canRunSeparately(table, changes) ? changes.map((change) => [change]) : [changes]) {
      const names = batch.flatMap((change) =>
        'column' in change && change.kind !== 'addColumn' ? change.column.name : [],
      );
      const marks = names.flatMap((name) => losses.get(name) ?? []);
      this.plan(`table ${table.name}`, (context) => this.dialect.ddl.alterTable(table, batch, context), marks);
    }
  }

  /**
   * Whether each change can have its own statement. On MySQL, only a single statement is atomic. On SQLite, most
   * changes would each rebuild the table.
   */
  #canRunSeparately(table: Table, changes: readonly TableChange[]): boolean {
    const { ddl, capabilities } = this.dialect;
    if (!ddl.foreignKeySwitch) return capabilities.transactionalDdl;
    const dropsAll = changes.filter(({ kind }) => kind === 'dropColumn').length === table.columns.length;
    const isDirect = (change: TableChange): boolean =>
      /^(?:addColumn|dropColumn|addIndex)$/.test(change.kind) &&
      ddl.alterTable(table, [change], this.context).statements.length === 1;
    return !dropsAll && !table.options?.using && changes.every(isDirect);
  }
}
