export { declare } from './definition/declarations';
export { type Definition, definitionOf, definitionOfRecord, forgetDefinition } from './definition/definition';
export {
  type ColumnOptions,
  type ManualMetadata,
  MetadataStrategy,
  type ModelClass,
  type ModelOptions,
  type Naming,
} from './definition/model-options';
export type { RelationValue, RelationProperty } from './definition/relation-property';
export {
  belongsTo,
  type ChildOptions,
  hasMany,
  hasOne,
  hasOneThrough,
  manyToMany,
  type RelationOptions,
  RelationSpec,
  type ThroughOptions,
} from './definition/relations';
export { tableNameOf } from './mapping/describe-model';
export type { Field } from './mapping/field';
export type { ForeignKey } from './mapping/foreign-key';
export { keysBetween } from './mapping/keys-between';
export type { Mapping } from './mapping/mapping';
export { MappingRegistry } from './mapping/mapping-registry';
export type { MappingSettings } from './mapping/mapping-settings';
export type { Mappings } from './mapping/mappings';
export { metadataOf, type ModelMetadata } from './mapping/model-metadata';
export { camelCase, matching, snakeCase } from './mapping/naming';
export type { Relation } from './mapping/relation';
export { relationTokens } from './mapping/tokens';
export { uniqueKeysOf } from './mapping/unique-keys';
export { RELATION_KINDS, type RelationKind } from './relation-kinds/relation-kinds';
export type { KeyFields, MemberWrites } from './relation-kinds/relation-rules';
