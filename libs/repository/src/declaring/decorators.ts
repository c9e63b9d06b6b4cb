import { invalidModel } from '@tenon/errors';
import {
  belongsTo,
  type ColumnOptions,
  declare,
  hasMany,
  hasOne,
  hasOneThrough,
  manyToMany,
  type ModelOptions,
  type RelationSpec,
} from '@tenon/model-mapping';
import { defineModel } from './define-model';

/** Works with `experimentalDecorators` and without. */
export interface MemberDecorator {
  (prototype: object, property: string | symbol, descriptor?: PropertyDescriptor): void;
  (value: unknown, context: ClassMemberDecoratorContext): void;
}

export type ModelDecorator = (model: abstract new () => object, context?: ClassDecoratorContext) => void;

/**
 * The type for a relation to a model that may not be loaded yet: `customer?: Related<Customer>`. With
 * `emitDecoratorMetadata`, naming the class itself fails in ES modules that import each other.
 */
export type Related<T> = T;

function member(optionsFor: (property: string) => ModelOptions): MemberDecorator {
  return (target: unknown, key: string | symbol | ClassMemberDecoratorContext): void => {
    const isStandard = typeof key === 'object';
    const name = isStandard ? key.name : key;
    if (typeof name !== 'string' || (isStandard ? key.private || key.static : typeof target === 'function')) {
      throw invalidModel(
        `${String(name)} cannot be a column or a relation: only a public property of the instance can.`,
      );
    }
    if (isStandard) declare(key.metadata, 'a class', optionsFor(name));
    else defineModel((target as object).constructor as new () => object, optionsFor(name));
  };
}

export function Table(table?: string | ModelOptions, options?: ModelOptions): ModelDecorator {
  return (model) => void defineModel(model, typeof table === 'string' ? { ...options, table } : table);
}

export function Column(options: ColumnOptions | string = {}): MemberDecorator {
  return member((property) => ({ columns: { [property]: options } }));
}

export const Primary = (): MemberDecorator => Column({ primary: true });

/** The server numbers new rows in this column. */
export const Identity = (): MemberDecorator => Column({ identity: true });

function relation<Args extends unknown[]>(make: (...args: Args) => RelationSpec): (...args: Args) => MemberDecorator {
  return (...args) => member((property) => ({ relations: { [property]: make(...args) } }));
}

export const BelongsTo = relation(belongsTo);
export const HasOne = relation(hasOne);
export const HasMany = relation(hasMany);
export const HasOneThrough = relation(hasOneThrough);
export const ManyToMany = relation(manyToMany);
