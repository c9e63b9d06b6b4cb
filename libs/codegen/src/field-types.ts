import { dataTypeOf } from '@tenon/db-adapter';
import { dialectOf, type Engine } from '@tenon/dialect';
import { RELATION_KINDS } from '@tenon/model-mapping';
import type { FieldPlan, ModelPlan } from './model-plan';
import { literal } from './source-text';

export interface TypeOptions {
  readonly engine: Engine;
  /** The ORM's one type for all 64-bit columns. */
  readonly bigint?: 'bigint' | 'string' | undefined;
}

/** The members of the union that a field holds. */
export function typeOfField(model: ModelPlan, field: FieldPlan, { engine, bigint }: TypeOptions): readonly string[] {
  const { column } = field;
  const type = dataTypeOf(column);
  const { driverTypes } = dialectOf(engine).traits;
  const isSmall = type.isInteger && !bigint && holdsGeneratedKey(model, field);
  const members = isSmall ? ['number'] : type.typeScript(column, { bigint, literal, driverTypes });
  return column.nullable && !members.includes('unknown') ? [...members, 'null'] : members;
}

/** Whether this is an auto-increment column, or refers to one. Those never reach 2^53, so `number` is enough. */
function holdsGeneratedKey(model: ModelPlan, field: FieldPlan, seen = new Set<FieldPlan>()): boolean {
  if (field.column.autoIncrement) return true;
  if (seen.has(field)) return false;
  seen.add(field);
  return model.relations.some(({ kind, key }) => {
    const referenced = RELATION_KINDS[kind].followsOwnerKey ? key.references[key.fields.indexOf(field)] : undefined;
    return referenced !== undefined && holdsGeneratedKey(key.parent, referenced, seen);
  });
}
