import { invalidQuery } from '@tenon/errors';
import { definitionOfRecord } from '@tenon/model-mapping';
import { stateOf } from '../records/record-state';
import type { ModelSession } from '../session/model-session';
import { saveRecords } from './save-records';

export async function restoreRecord(session: ModelSession, record: object): Promise<void> {
  const { deletedAt, name } = await session.mapping(definitionOfRecord(record));
  if (!deletedAt) throw invalidQuery(`${name} has no softDelete, so its records cannot be restored.`);
  if (stateOf(record)?.status !== 'saved')
    throw invalidQuery(`This ${name} has no row to restore: it is new, or was deleted with force.`);
  await session.atomically((journal) => {
    journal.setField(record, deletedAt, deletedAt.type.isBoolean ? false : null);
    return saveRecords(session, [record], false);
  });
}
