import { invalidQuery } from '@tenon/errors';
import { type Definition, definitionOfRecord } from '@tenon/model-mapping';
import { checkTenant } from '../records/attach-to-unit';
import { changedFields, isReadOnly } from '../records/changes';
import { stateOf } from '../records/record-state';
import type { ModelSession } from '../session/model-session';
import { readOnlyError } from './plan-builder';
import { Save } from './save';
import { staleRecord } from './update-record';

export function saveRecords(session: ModelSession, records: readonly object[], cascade: boolean): Promise<void> {
  const roots = new Map<object, boolean>();
  for (const record of records) {
    const state = stateOf(record);
    if (state?.unit !== session.unit) checkTenant(record, session.unit);
    if (state?.mapping && isReadOnly(state)) throw readOnlyError(state);
    if (state?.status === 'deleted' && changedFields(state).length > 0) throw staleRecord(state);
    roots.set(record, cascade);
  }
  return withMappings(session, records, () => new Save(session, roots, new Map()).run());
}

export function deleteRecords(session: ModelSession, records: readonly object[], force: boolean): Promise<void> {
  for (const record of records) {
    checkTenant(record, session.unit);
    if ((stateOf(record)?.status ?? 'new') === 'new')
      throw invalidQuery(`This ${definitionOfRecord(record).name} has not been saved, so there is nothing to delete.`);
  }
  const toDelete = new Map(records.map((record) => [record, force]));
  return withMappings(session, records, () => new Save(session, new Map(), toDelete).run());
}

/** Runs `work`, after loading the tenant's schema if any of the records' models needs it. */
function withMappings(
  session: Pick<ModelSession, 'services' | 'use'>,
  records: readonly object[],
  work: () => Promise<void>,
): Promise<void> {
  const { mappingRegistry } = session.services;
  let definition: Definition | undefined;
  for (const record of records) {
    definition = stateOf(record)?.mapping?.definition ?? definitionOfRecord(record);
    if (mappingRegistry.needsSchema(definition)) break;
  }
  return definition ? session.use(definition, work) : Promise.resolve();
}
