import { invalidQuery, kindOf, quoted, TenonError } from '@tenon/errors';
import { type Definition, definitionOfRecord } from '../definition/definition';
import type { Mapping } from '../mapping/mapping';
import type { Session } from '../session';
import { RecordState, stateOf } from './record-state';

export function checkRecord(record: unknown, { model, name }: Definition, where: string): asserts record is object {
  if (record instanceof model) return;
  throw invalidQuery(
    `${where} takes a record of ${name}, not ${kindOf(record)}. Load one, or make one with create(data).`,
  );
}

export function checkTenant(record: unknown, session: Session): void {
  const own = stateOf(record)?.session;
  if (!own || own === session) return;
  const hasSameId = own.models === session.models && own.tenant === session.tenant;
  if (hasSameId && own.scope.tenant.generation === session.scope.tenant.generation) return;
  const owner =
    own.models === session.models ? `${hasSameId ? 'an earlier ' : ''}tenant ${quoted(own.tenant!)}` : 'another ORM';
  const user = session.tenant === undefined ? 'this one' : `tenant ${quoted(session.tenant)}`;
  throw new TenonError(
    'CROSS_TENANT',
    `This ${definitionOfRecord(record as object).name} belongs to ${owner}, and cannot be used for ${user}. Copy its values into a new record.`,
  );
}

/** A record's state, brought into this scope and onto this version of its table. */
export function adopt(record: object, session: Session, mapping: Mapping): RecordState {
  const state = stateOf(record) ?? new RecordState(record, session, mapping, [], 'new', false);
  if (state.session === session && state.mapping === mapping) return state;
  checkTenant(record, session);
  if (!state.saving) state.remap(mapping);
  if (state.session !== session) {
    state.session = session;
    if (state.status === 'saved' && !state.readOnly) session.records.add(state);
  }
  return state;
}
