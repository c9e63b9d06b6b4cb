import { type Assignment, expr, type Expression, type Lock, type Parameter, type WriteEvent } from '@tenon/dialect';
import type { Mapping } from '@tenon/model-mapping';
import { StatementContext } from '../conditions/source';
import type { RecordState } from '../records/record-state';
import type { ModelSession } from '../session/model-session';
import { findLoaded, isKeyedBy, type LoadedModel, loadedModels } from '../writing/loaded-rows';
import { changesChildren, factsOf, type TableFacts } from '../writing/table-facts';

/** Up to this many records, reading them all again is cheaper than a query to find out which ones changed. */
const FEW_RECORDS = 32;

const sizeOf = (models: readonly LoadedModel[]): number => models.reduce((sum, { states }) => sum + states.size, 0);

/** Finds which of the scope's records a bulk write could change. It gives them in groups, one for each model. */
export class AffectedRecords {
  readonly #models: readonly LoadedModel[];
  readonly #columns: readonly string[];

  private constructor(
    private readonly session: ModelSession,
    private readonly mapping: Mapping,
    readonly facts: TableFacts,
  ) {
    this.#models = loadedModels(session.unit).filter((model) => model.mapping.table.name === mapping.table.name);
    this.#columns = mapping.key.map(({ column }) => column.name);
  }

  static async of(session: ModelSession, mapping: Mapping): Promise<AffectedRecords> {
    const needsSchema = mapping.confined || sizeOf(loadedModels(session.unit)) > FEW_RECORDS;
    return new AffectedRecords(session, mapping, await factsOf(session, mapping, needsSchema));
  }

  get count(): number {
    return sizeOf(this.#models);
  }

  /** Whether there are enough records to be worth a query that finds the affected ones. */
  get areMany(): boolean {
    return this.count > FEW_RECORDS && this.#columns.length > 0;
  }

  /** Whether triggers or cascades could carry the write beyond the rows that it names. */
  mayReachOthers(event: WriteEvent, set: readonly Pick<Assignment, 'column'>[] = []): boolean {
    const { table, triggers, cascadingKeys } = this.facts;
    if (!table || triggers[event].changesRows || triggers[event].skipsRows) return true;
    if (event === 'insert') return false;
    if (event === 'delete') return cascadingKeys.some(({ onDelete }) => changesChildren(onDelete));
    const isSet = (name: string): boolean => triggers.update.setsKey || set.some(({ column }) => column === name);
    return cascadingKeys.some((key) => changesChildren(key.onUpdate) && key.referencedColumns.some(isSet));
  }

  all(): RecordState[][] {
    return this.#models.map(({ states }) => [...states.values()]);
  }

  /** The records with these keys. `undefined` if a key could match a record under another spelling. */
  named(keys: readonly Parameter[][]): RecordState[][] | undefined {
    const isInteger = (value: Parameter, at: number): boolean =>
      this.mapping.key[at]!.type.isInteger && (typeof value === 'bigint' || Number.isSafeInteger(value));
    const isCertain = (key: Parameter[]): boolean =>
      key.every(isInteger) ||
      this.#models.some((model) => isKeyedBy(model.mapping, this.#columns) && findLoaded(model, this.#columns, key));
    return this.#models.length === 0 || keys.every(isCertain) ? this.#withKeys(keys) : undefined;
  }

  /** Queries for the records whose rows meet `where`. `undefined` if more rows meet it than there are records. */
  async matching(
    where: Expression | undefined,
    lock?: Lock,
  ): Promise<{ groups: RecordState[][]; rows: number } | undefined> {
    const { session, mapping, count } = this;
    const source = new StatementContext(session).root(mapping);
    const columns = mapping.key.map((field) => ({ value: source.column(field) }));
    const limit = expr.value(count + 1);
    const plan = mapping.dialect.compile({ kind: 'select', columns, from: source.table, where, limit, lock });
    const { rows } = await session.send(plan, undefined, { writes: true });
    return rows.length > count ? undefined : { groups: this.#withKeys(rows as Parameter[][]), rows: rows.length };
  }

  #withKeys(keys: readonly Parameter[][]): RecordState[][] {
    const columns = this.#columns;
    const statesOf = (model: LoadedModel): Iterable<RecordState> =>
      isKeyedBy(model.mapping, columns)
        ? new Set(keys.flatMap((key) => findLoaded(model, columns, key) ?? []))
        : model.states.values();
    return this.#models.map((model) => [...statesOf(model)]).filter((states) => states.length > 0);
  }
}
