import type { Expression, Parameter } from '@tenon/dialect';
import type { Field, Mapping } from '@tenon/model-mapping';
import { matchKeysLoosely } from '../conditions/lists';
import { StatementContext } from '../conditions/source';
import { savedKey } from '../records/saved-key';
import type { ModelSession } from '../session/model-session';
import type { TableFacts } from '../writing/table-facts';
import type { Write } from './plan';
import { isStoredAsSent, keyLost, rowIdOf, StoredRows } from './stored-keys';

/** Follows a record's key through an UPDATE that sets it, or whose triggers may. */
export class UpdatedKey {
  readonly before: Parameter[];
  readonly mayChange: boolean;
  /** The key must be read back, because RETURNING is unavailable or may not show its final value. */
  readonly mustBeRead: boolean;
  /** Hidden columns for the statement to return last. */
  readonly rowId: readonly string[];
  readonly #mapping: Mapping;
  #wasTaken = false;

  constructor(
    private readonly session: ModelSession,
    facts: TableFacts,
    private readonly change: Pick<Write, 'state' | 'params'>,
  ) {
    const { state, params } = change;
    const mapping = (this.#mapping = state.mapping!);
    const { updateReturning } = mapping.dialect.capabilities;
    const { setsKey } = facts.triggers.update;
    const written = mapping.key.filter(({ index }) => params[index] !== undefined);
    const mayDiffer = (field: Field): boolean =>
      !facts.table || (!updateReturning && !isStoredAsSent(field, params[field.index]));
    this.before = savedKey(state, 'an update');
    this.mayChange = setsKey || written.length > 0;
    this.mustBeRead = setsKey || written.some(mayDiffer);
    this.rowId = this.mustBeRead && updateReturning ? rowIdOf(mapping, facts) : [];
  }

  /** A condition that matches the row both before and after the update. There is none if the key may change. */
  condition(): Expression | undefined {
    if (this.mayChange) return undefined;
    return matchKeysLoosely(new StatementContext(this.session).root(this.#mapping), this.#mapping.key, [this.before]);
  }

  /** To be called before the update. */
  async prepare(): Promise<void> {
    const { key, dialect } = this.#mapping;
    const { state, params } = this.change;
    if (dialect.capabilities.updateReturning || key.every(({ index }) => params[index] === undefined)) return;
    this.#wasTaken = await new StoredRows(this.session, this.#mapping).isTaken(this.#sent(), state.row);
  }

  /**
   * The key as it is stored after the update.
   * @param returned What the statement returned, by field and as a row.
   */
  async read(returned: ReadonlyMap<Field, unknown>, returnedRow: unknown[] | undefined): Promise<[Field, unknown][]> {
    const { key } = this.#mapping;
    const stored = new StoredRows(this.session, this.#mapping);
    const expected = returnedRow
      ? key.map((field) => field.parameterOf(field.toStored(returned.get(field))))
      : this.#sent();
    const [row] = await (this.rowId.length > 0 ? stored.byRowIds([returnedRow!.at(-1)]) : stored.byKeys([expected]));
    if (!row || this.#wasTaken) throw keyLost(this.#mapping);
    return key.map((field) => [field, row[field.index]]);
  }

  #sent(): Parameter[] {
    return this.#mapping.key.map(({ index }, at) => this.change.params[index] ?? this.before[at]!);
  }
}
