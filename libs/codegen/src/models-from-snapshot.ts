import type { SchemaSnapshot } from '@tenon/dialect';
import { type ModelClass, RelationSpec } from '@tenon/model-mapping';
import { defineModel, Model } from '@tenon/repository';
import { type ModelPlan, planModels, type PlanOptions } from './model-plan';
import type { KeyPlan, RelationPlan } from './relation-plan';

/** A model for each table and view, with the names and relations that `tenon generate` would write. */
export function modelsFromSnapshot(snapshot: SchemaSnapshot, options: PlanOptions = {}): ModelClass[] {
  const classes = new Map<ModelPlan, ModelClass>(
    planModels(snapshot, options).map((plan) => [
      plan,
      Object.defineProperty(class extends Model {}, 'name', { value: plan.name }),
    ]),
  );
  const namesOf = ({ fields }: KeyPlan): string[] => fields.map(({ name }) => name);
  const specOf = ({ kind, target, key, otherKey }: RelationPlan): RelationSpec =>
    new RelationSpec(kind, () => classes.get(target)!, {
      foreignKey: namesOf(key),
      ...(otherKey && { through: () => classes.get(key.child)!, otherKey: namesOf(otherKey) }),
    });

  return [...classes].map(([{ table, fields, relations }, model]) =>
    defineModel(model, {
      table: table.name,
      columns: Object.fromEntries(
        fields.filter(({ explicit }) => explicit).map(({ name, column }) => [name, column.name]),
      ),
      relations: Object.fromEntries(relations.map((relation) => [relation.name, specOf(relation)])),
    }),
  );
}
