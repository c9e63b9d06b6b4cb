import { invalidQuery, kindOf, quoted, TenonError } from '@tenon/errors';
import { type Definition, definitionOfRecord, type Mapping } from '@tenon/model-mapping';
import { RecordState, stateOf } from './record-state';
import type { UnitOfWork } from './unit-of-work';

export function checkRecord(record: unknown, { model, name }: Definition, where: string): asserts record is object {
  if (record instanceof model) return;
  throw invalidQuery(
    `${where} takes a record of ${name}, not ${kindOf(record)}. Load one, or make one with create(data).`,
  );
}

export function checkTenant(record: unknown, unit: UnitOfWork): void {
  const own = stateOf(record)?.unit;
  if (!own || own === unit) return;
  const hasSameId = own.owner === unit.owner && own.tenant === unit.tenant;
  if (hasSameId && own.scope.tenant.generation === unit.scope.tenant.generation) return;
  const owner =
    own.owner === unit.owner ? `${hasSameId ? 'an earlier ' : ''}tenant ${quoted(own.tenant!)}` : 'another ORM';
  const user = unit.tenant === undefined ? 'this one' : `tenant ${quoted(unit.tenant)}`;
  throw new TenonError(
    'CROSS_TENANT',
    `This ${definitionOfRecord(record as object).name} belongs to ${owner}, and cannot be used for ${user}. Copy its values into a new record.`,
  );
}

/** Returns a record's state, after moving the record into this unit of work and onto this version of its table. */
export function attachToUnit(record: object, unit: UnitOfWork, mapping: Mapping): RecordState {
  const state = stateOf(record) ?? new RecordState(record, unit, mapping, [], 'new', false);
  if (state.unit === unit && state.mapping === mapping) return state;
  checkTenant(record, unit);
  if (!state.saving) state.remap(mapping);
  if (state.unit !== unit) {
    state.unit = unit;
    if (state.status === 'saved' && !state.readOnly) unit.records.add(state);
  }
  return state;
}
