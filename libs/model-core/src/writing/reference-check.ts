import { translateError } from '@tenon/db-adapter';
import type { Assignment, Expression, Parameter } from '@tenon/dialect';
import { hasCode, type TenonError } from '@tenon/errors';
import type { Field, Mapping } from '@tenon/model-mapping';
import type { UnitOfWork } from '../records/unit-of-work';
import type { ModelSession } from '../session/model-session';
import { constantOf } from './constants';
import { findLoaded, isKeyedBy, loadedModelsOf } from './loaded-rows';
import { ReferenceQueries, tokenOf } from './reference-queries';
import { keepingOtherTenantsRows, mayReplaceOtherTenantsRows } from './replaced-rows';
import type { TableFacts } from './table-facts';
import type { UnconfinedKey } from './unconfined-keys';

/** Stands for a value that the database works out. */
const COMPUTED = Symbol('computed');

/** What a statement writes to one row, by the index of the field; `undefined` for a column that it leaves out. */
type WrittenRow = readonly (Parameter | typeof COMPUTED | undefined)[];

/** What SQL expressions write to one row, as far as it can be known beforehand. */
export function writtenRow({ fields }: Mapping, set: readonly Assignment[]): { readonly params: WrittenRow } {
  const nodes = new Map(set.map(({ column, value }) => [column, value]));
  const params = fields.map(({ column }) => {
    const node = nodes.get(column.name);
    const value = node && constantOf(node);
    return node && value === undefined ? COMPUTED : value;
  });
  return { params };
}

type Kind = 'insert' | 'update' | 'upsert';

/** The distinct values that a write gives to a key, or `COMPUTED` if any is not known. */
type Values = Parameter[][] | typeof COMPUTED;

/**
 * Keeps a write in shared tables from referring to another tenant's row. The check follows the write in its
 * transaction, when the database's own check has locked the parents. It also keeps the write from replacing such a row.
 */
export class ReferenceCheck {
  readonly #keys = new Map<UnconfinedKey, Values>();
  readonly #mayReplace: boolean;

  /** @param within A condition that every written row meets, both before and after the write. It narrows the search. */
  constructor(
    private readonly session: ModelSession,
    private readonly mapping: Mapping,
    { unconfinedKeys, triggers }: TableFacts,
    kind: Kind,
    rows: readonly { readonly params: WrittenRow }[],
    private readonly within?: () => Expression | undefined,
  ) {
    this.#mayReplace = mayReplaceOtherTenantsRows(mapping, triggers, kind === 'update' ? rows : undefined);
    for (const key of unconfinedKeys) {
      const written = writtenValues(key, kind, rows);
      const values = written === COMPUTED ? written : withoutLoadedParents(session.unit, key, written);
      if (values === COMPUTED || values.length > 0) this.#keys.set(key, values);
    }
  }

  /** If so, the write must be in a transaction. */
  get isNeeded(): boolean {
    return this.#keys.size > 0 || this.#mayReplace;
  }

  /** @param wroteRows Says from the write's result whether there is anything to check. */
  around<T>(write: () => Promise<T>, wroteRows: (result: T) => boolean = () => true): Promise<T> {
    const guarded = this.#mayReplace ? () => keepingOtherTenantsRows(this.session, this.mapping, write) : write;
    return this.#keys.size > 0 ? this.#checked(guarded, wroteRows) : guarded();
  }

  async #checked<T>(write: () => Promise<T>, wroteRows: (result: T) => boolean): Promise<T> {
    const checks: (() => Promise<void>)[] = [];
    for (const [key, values] of this.#keys) checks.push(await this.#prepare(key, values));
    const result = await write().catch((error: unknown) => {
      throw this.#asOwnViolation(error) ?? error;
    });
    if (wroteRows(result)) for (const check of checks) await check();
    return result;
  }

  /** Returns the check to run after the write. */
  async #prepare(key: UnconfinedKey, values: Values): Promise<() => Promise<void>> {
    const queries = new ReferenceQueries(this.session, this.mapping, key);
    if (values === COMPUTED) {
      const within = this.within?.();
      // Rows that were wrong already are not this write's fault.
      const before = new Set(await queries.strayRows(within));
      return () =>
        this.#enforce(key, async (parentExists) =>
          (await queries.strayRows(within, parentExists)).some((row) => !before.has(row)),
        );
    }
    const fields = key.parts.map(({ field }) => field as Field);
    return async () => {
      if (await queries.hasParents(fields, values)) return;
      // Too few parents prove nothing: a collation may take two values for one, and not every value may be stored.
      await this.#enforce(key, async (parentExists) => {
        for (const condition of queries.holding(fields, values))
          if ((await queries.strayRows(condition, parentExists)).length > 0) return true;
        return false;
      });
    };
  }

  /** Under a deferred key the parent may yet be inserted, so the verdict waits for the commit as the database's does. */
  async #enforce(key: UnconfinedKey, hasStrayRows: (parentExists: boolean) => Promise<boolean>): Promise<void> {
    const check = async (parentExists = false): Promise<void> => {
      if (await hasStrayRows(parentExists)) throw this.#violation(key);
    };
    const { deferrable } = key.constraint;
    if (!deferrable) return check();
    if (deferrable === 'immediate') await check(true);
    this.session.services.transactions.beforeCommit(this.session.scope.route, check);
  }

  /**
   * Replaces the database's error for a missing parent, so that it looks the same as the error for another tenant's
   * parent.
   */
  #asOwnViolation(error: unknown): TenonError | undefined {
    if (!hasCode(error, 'FOREIGN_KEY_VIOLATION')) return undefined;
    const named = error.constraint;
    const key = [...this.#keys.keys()].find(({ constraint }) => named === undefined || named === constraint.name);
    return key && this.#violation(key);
  }

  /** The error has the same details as the engine's own would. */
  #violation({ constraint: { name, columns } }: UnconfinedKey): TenonError {
    const { dialect, table } = this.mapping;
    const named = dialect.traits.foreignKeyErrorNames;
    const column = named.includes('column') && columns.length === 1 ? columns[0] : undefined;
    const place = named.includes('constraint') ? { table: table.name, column, constraint: name } : {};
    return translateError(undefined, { code: 'FOREIGN_KEY_VIOLATION', ...place }, []);
  }
}

function writtenValues({ parts }: UnconfinedKey, kind: Kind, rows: readonly { readonly params: WrittenRow }[]): Values {
  const distinct = new Map<string, Parameter[]>();
  for (const { params } of rows) {
    const given = parts.map(({ column, field }) => (column.generated ? COMPUTED : field && params[field.index]));
    const isTouched = given.some((value) => value !== undefined);
    if (kind === 'update' && !isTouched) continue;
    const values = parts.map(({ column: { default: fallback }, field }, at) => {
      if (given[at] !== undefined) return given[at];
      // The row keeps what it had in this part of the key.
      if (kind !== 'insert' && isTouched) return COMPUTED;
      return fallback === null || (field && typeof fallback !== 'object') ? fallback : COMPUTED;
    });
    if (values.includes(null)) continue;
    if (values.includes(COMPUTED)) return COMPUTED;
    distinct.set(tokenOf(values), values as Parameter[]);
  }
  return [...distinct.values()];
}

/** A parent that the scope has loaded or saved is known to be the tenant's. */
function withoutLoadedParents(unit: UnitOfWork, { constraint }: UnconfinedKey, values: Parameter[][]): Parameter[][] {
  const { referencedTable, referencedColumns: columns } = constraint;
  const parents = loadedModelsOf(unit, referencedTable).filter(
    ({ mapping }) => mapping.confined && isKeyedBy(mapping, columns),
  );
  return values.filter((value) => !parents.some((model) => findLoaded(model, columns, value)));
}
