import { invalidQuery, kindOf } from '@tenon/errors';
import { definitionOfRecord, type RelationValue } from '@tenon/model-mapping';
import { checkRecord, checkTenant } from './attach-to-unit';
import { membersOf } from './changes';
import { stateOf } from './record-state';

export function peekRelated(record: object, name: string): RelationValue {
  return definitionOfRecord(record).relation(name).read(record);
}

export function setRelated(record: object, name: string, value: unknown): void {
  const relation = definitionOfRecord(record).relation(name);
  if (value !== undefined && relation.many !== Array.isArray(value)) {
    throw invalidQuery(
      `${relation.label} takes ${relation.many ? 'an array' : 'one record or null'}, not ${kindOf(value)}.`,
    );
  }
  const unit = stateOf(record)?.unit;
  for (const member of membersOf(value as RelationValue)) {
    checkRecord(member, relation.target, relation.label);
    if (unit) checkTenant(member, unit);
  }
  relation.write(record, value);
}
