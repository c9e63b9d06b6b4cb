import { invalidQuery } from '@tenon/errors';
import type { Mapping } from '@tenon/model-mapping';
import { notFound } from '../conditions/keys';
import { attachToUnit } from '../records/attach-to-unit';
import { wasWrittenSince } from '../records/write-clock';
import type { ModelSession } from '../session/model-session';
import { readAgain } from './read-again';
import { ReadView } from './read-view';

/** Reads a record's fields again, and drops their edits. */
export async function refreshRecord(session: ModelSession, mapping: Mapping, record: object): Promise<void> {
  const state = attachToUnit(record, session.unit, mapping);
  if (state.status === 'new')
    throw invalidQuery(`This ${mapping.name} has not been saved, so there is nothing to refresh it from.`);
  const view = new ReadView(session, { primary: true });
  const [row] = state.status === 'saved' ? await readAgain(session, mapping, [state], 'refresh') : [];
  if (wasWrittenSince(state, view.began)) return refreshRecord(session, mapping, record);
  if (!row) throw notFound(mapping);
  view.refresh(state, mapping, row);
  await session.within(() =>
    session.services.hooks.call(mapping.definition, 'afterFetch', { record, tenant: session.tenant }),
  );
}
