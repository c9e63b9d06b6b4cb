import { expr } from '@tenon/dialect';
import type { Mapping } from '@tenon/model-mapping';
import type { ModelSession } from '../session/model-session';
import { takenByAnotherRow } from './conflicts';
import type { TableFacts } from './table-facts';

/**
 * Whether a write can meet a key that says ON CONFLICT REPLACE and leaves the tenant column out.
 * @param updated For an UPDATE, what it sets, by the index of the field.
 */
export function mayReplaceOtherTenantsRows(
  mapping: Mapping,
  triggers: TableFacts['triggers'],
  updated: readonly { readonly params: readonly unknown[] }[] | undefined,
): boolean {
  const { replacingKeys } = triggers[updated ? 'update' : 'insert'];
  if (!replacingKeys || !mapping.confined) return false;
  const mayChange = (column: string): boolean => {
    const field = mapping.fieldOfColumn(column);
    if (!updated) return true;
    // A column that the model leaves out may be generated from one that it sets.
    return updated.some(({ params }) => !field || field.column.generated || params[field.index] !== undefined);
  };
  return replacingKeys.some((columns) => !columns.includes(mapping.tenant!.column.name) && columns.some(mayChange));
}

/**
 * Fails if the write, which must be in a transaction, deletes a row that is not the tenant's. SQLite does not report
 * the rows that it replaces, so they are counted. `OR ABORT` would be cheaper, but it overrides every conflict clause
 * of the table and of its triggers, also those that stay within the tenant.
 */
export async function keepingOtherTenantsRows<T>(
  session: Pick<ModelSession, 'send'>,
  mapping: Mapping,
  write: () => Promise<T>,
): Promise<T> {
  const owner = expr.column(mapping.tenant!.column.name);
  const plan = mapping.plan('count rows of other tenants', () => ({
    kind: 'select',
    columns: [{ value: expr.raw('COUNT(*)') }],
    from: mapping.table,
    where: expr.or([expr.not(expr.equal(owner, { kind: 'tenant' })), expr.isNull(owner)]),
  }));
  const count = async (): Promise<number> => Number((await session.send(plan)).rows[0]![0]);

  const before = await count();
  const result = await write();
  if ((await count()) < before) throw takenByAnotherRow(mapping);
  return result;
}
