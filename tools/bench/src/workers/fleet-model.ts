import { equal } from 'node:assert/strict';
import { Model, type Orm, Table } from 'tenon-orm';

/** Each tenant has one, which names the tenant. */
@Table()
export class Note extends Model {
  declare id: number;
  declare owner: string;
}

/** One request, which must find its own tenant's row. */
export async function readNote(orm: Orm, tenant: string): Promise<void> {
  const note = await orm.withTenant(tenant, () => orm.repository(Note).get(1));
  equal(note.owner, tenant);
}
