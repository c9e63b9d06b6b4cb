import { checkKeys, invalidModel, kindOf } from '@tenon/errors';
import { RELATION_KINDS, type RelationKind } from '../relation-kinds/relation-kinds';
import type { KeyFields } from '../relation-kinds/relation-rules';
import type { ModelClass } from './model-options';

/** The function puts off naming the class, so that two models can refer to each other. */
export type Target = () => ModelClass;

export interface RelationOptions {
  /** The field that holds the key. It can be left out where the database has one foreign key that fits. */
  foreignKey?: KeyFields;
  /** The field that the key refers to, if the database does not say and it is not the primary key. */
  references?: KeyFields;
  /** `false` keeps `save` from writing the records on the other side. */
  cascade?: boolean;
}

export interface ChildOptions extends RelationOptions {
  /** Deletes a child that is taken out of the relation, rather than setting its key to NULL. */
  orphanRemoval?: boolean;
  /** What `delete` does about children, where no real foreign key decides. */
  onDelete?: 'restrict' | 'cascade';
}

export interface ThroughOptions extends RelationOptions, Pick<ChildOptions, 'onDelete'> {
  /** The join table, or its model. `foreignKey` is its field that refers to this model. */
  through: string | Target;
  /** Its field that refers to the other model. */
  otherKey?: KeyFields;
  /** The join table's rows belong to no tenant. */
  global?: boolean;
}

/** A relation as it was declared. */
export class RelationSpec {
  /** @internal */
  readonly options: ChildOptions & Partial<ThroughOptions>;

  /** @internal */
  constructor(
    readonly kind: RelationKind,
    readonly target: Target,
    keyOrOptions: KeyFields | RelationOptions | undefined,
    more?: RelationOptions,
  ) {
    if (typeof target !== 'function' || /^class\b/.test(String(target))) {
      throw invalidModel(
        `${kind} takes a function that gives the model, as in () => Invoice, not ${typeof target === 'function' ? 'the class itself' : kindOf(target)}.`,
      );
    }
    const isKey = typeof keyOrOptions === 'string' || Array.isArray(keyOrOptions);
    this.options = {
      ...(isKey ? { foreignKey: keyOrOptions as KeyFields } : (keyOrOptions as RelationOptions)),
      ...more,
    };
    const rules = RELATION_KINDS[kind];
    checkKeys(this.options, rules.optionNames, kind, 'INVALID_MODEL');
    rules.checkOptions?.(this.options, kind);
    if (![undefined, 'restrict', 'cascade'].includes(this.options.onDelete))
      throw invalidModel("onDelete is 'restrict' or 'cascade'.");
  }
}

/** This model holds the foreign key. */
export function belongsTo(
  target: Target,
  foreignKey?: KeyFields | RelationOptions,
  options?: RelationOptions,
): RelationSpec {
  return new RelationSpec('belongsTo', target, foreignKey, options);
}

/** The other model holds the foreign key. */
export function hasOne(target: Target, foreignKey?: KeyFields | ChildOptions, options?: ChildOptions): RelationSpec {
  return new RelationSpec('hasOne', target, foreignKey, options);
}

/** The other model holds the foreign key. */
export function hasMany(target: Target, foreignKey?: KeyFields | ChildOptions, options?: ChildOptions): RelationSpec {
  return new RelationSpec('hasMany', target, foreignKey, options);
}

export function hasOneThrough(target: Target, options: ThroughOptions): RelationSpec {
  return new RelationSpec('hasOneThrough', target, options);
}

export function manyToMany(target: Target, options: ThroughOptions): RelationSpec {
  return new RelationSpec('manyToMany', target, options);
}
