export * from './builder';
export {
  BelongsTo,
  Column,
  HasMany,
  HasOne,
  HasOneThrough,
  Identity,
  ManyToMany,
  Primary,
  type Related,
  Table,
} from './definition/decorators';
export { defineModel } from './definition/define-model';
export { type Definition, definitionOf } from './definition/definition';
export {
  type ColumnOptions,
  type ManualMetadata,
  MetadataStrategy,
  type ModelClass,
  type ModelOptions,
  type Naming,
} from './definition/model-options';
export {
  belongsTo,
  type ChildOptions,
  hasMany,
  hasOne,
  hasOneThrough,
  manyToMany,
  type RelationOptions,
  type ThroughOptions,
} from './definition/relations';
export { type GeneratedFile, generateFiles } from './generate/generate-files';
export { modelsFromSnapshot } from './generate/models-from-snapshot';
export { HOOK_NAMES, type HookEvent, type HookName, type HookOptions } from './hooks';
export type { Field } from './mapping/field';
export type { Mapping } from './mapping/mapping';
export type { Mappings } from './mapping/mappings';
export type { ModelMetadata } from './mapping/model-metadata';
export { Model } from './model';
export { Models } from './models';
export { readOptions } from './querying/find-options';
export type { AssignOptions } from './records/assign';
export type { Changes } from './records/changes';
export { Repository } from './repository';
export type { WhereOptions } from './bulk/write-where';
export { type Combination, type Comparison, type Increment, op, type RelationTest } from './querying/op';
export type { BulkResult } from './bulk/bulk-result';
export type { DeleteOptions } from './repository';
export type { ResultCacheOptions } from './result-cache/result-cache';
export type { ValidationAnswer } from './saving/rules';
export type {
  AnyOf,
  CacheOptions,
  CountOptions,
  CursorPage,
  Data,
  FieldName,
  FindOptions,
  GetOptions,
  Include,
  Loaded,
  OrderBy,
  Page,
  PartOf,
  Select,
  Updates,
  Values,
  Where,
} from './types';
export { unconfinedReferences } from './writing/unconfined-keys';
export type { SessionSource } from './session';
