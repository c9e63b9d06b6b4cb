import { invalidModel, kindOf } from '@tenon/errors';
import { RELATION_KINDS } from '../relation-kinds/relation-kinds';
import type { RelationRules } from '../relation-kinds/relation-rules';
import { type Definition, definitionOf } from './definition';
import type { ModelClass } from './model-options';
import type { RelationSpec } from './relations';

/** A record, several, none, or `undefined` when the relation is not loaded. */
export type RelationValue = object | object[] | null | undefined;

/** Where a model keeps one of its relations. */
export class RelationProperty {
  readonly kind: RelationRules;
  readonly many: boolean;
  /** The value lives here, and not on the record, when the class has an accessor or a method of that name. */
  readonly #sideTable: WeakMap<object, RelationValue> | undefined;
  #through: Definition | undefined;

  constructor(
    readonly owner: Definition,
    readonly name: string,
    readonly index: number,
    readonly spec: RelationSpec,
  ) {
    this.kind = RELATION_KINDS[spec.kind];
    this.many = this.kind.many;
    this.#sideTable = owner.inherited(name) && new WeakMap();
  }

  get label(): string {
    return `${this.owner.name}.${this.name}`;
  }

  get target(): Definition {
    return this.#resolve(this.spec.target());
  }

  /** The model of the join table, where the relation names one. */
  get throughModel(): Definition | undefined {
    const { through } = this.spec.options;
    return (this.#through ??= typeof through === 'function' ? this.#resolve(through()) : undefined);
  }

  read(record: object): RelationValue {
    return this.#sideTable ? this.#sideTable.get(record) : (record as Record<string, RelationValue>)[this.name];
  }

  write(record: object, value: unknown): void {
    if (this.#sideTable) this.#sideTable.set(record, value as RelationValue);
    else (record as Record<string, unknown>)[this.name] = value;
  }

  #resolve(model: ModelClass): Definition {
    if (typeof model === 'function') return definitionOf(model);
    throw invalidModel(`${this.label} refers to ${kindOf(model)}, which is not a class. Check the import.`);
  }
}
