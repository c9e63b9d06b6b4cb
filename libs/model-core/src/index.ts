export type { BulkResult } from './bulk/bulk-result';
export { checkWritable } from './bulk/check-writable';
export { updateRelations } from './bulk/update-relations';
export { writeMatching } from './bulk/write-matching';
export { insertMany, upsert } from './bulk/write-rows';
export { assignmentsOf, deleteWhere, updateWhere, type WhereOptions } from './bulk/write-where';
export { filterOf } from './conditions/filter';
export { fragmentOf } from './conditions/fragments';
export { inList } from './conditions/lists';
export { applyTest, checkFilterDepth, definitionOfOperator } from './conditions/operators/apply-test';
export { comparisonSql } from './conditions/operators/comparisons';
export { inSql } from './conditions/operators/membership';
export { op, type OperatorName } from './conditions/operators/op';
export { checkLikePattern } from './conditions/operators/patterns';
export type { ComparisonOperator, ExpressionSubject, Logic, WriteSql } from './conditions/operators/subject';
export { type Shape, shapeOf, wholeShape } from './conditions/shape';
export { StatementContext, relatedSource, Source, type StatementCaller } from './conditions/source';
export type {
  AnyOf,
  CacheOptions,
  CountOptions,
  CursorPage,
  Data,
  Direction,
  FieldName,
  FieldTest,
  FieldValue,
  FindOptions,
  GetOptions,
  Include,
  IncludeOptions,
  Key,
  Loaded,
  LockOption,
  NumericName,
  OrderBy,
  Page,
  PageOptions,
  PartOf,
  RelatedValue,
  RelationName,
  Select,
  Size,
  UnlistedName,
  UnlistedValue,
  Updates,
  Values,
  Where,
} from './inputs/model-types';
export { type Combination, type Comparison, type Increment, Operator, type RelationTest } from './inputs/operator';
export {
  AGGREGATE_KEYS,
  FIND_KEYS,
  GET_KEYS,
  readCount,
  readLock,
  readOptions,
  type ReadOptions,
  STREAM_KEYS,
} from './inputs/read-options';
export { Hydrator } from './loading/hydrator';
export { loadIncludes } from './loading/includes';
export { ReadView } from './loading/read-view';
export { refreshRecord } from './loading/refresh';
export { relatedLoaderOf } from './loading/related-loader';
export { average, count, exists, extreme, sum } from './querying/aggregates';
export { getRecord } from './querying/get';
export { PAGE_KEYS, paginate } from './querying/paginate';
export { Selection } from './querying/select';
export { streamRecords } from './querying/stream';
export { assignData, type AssignOptions, createRecord, readAllowList } from './records/assign';
export { checkRecord, checkTenant } from './records/attach-to-unit';
export { type Changes, changesOf, hasEdits } from './records/changes';
export { Checkpoint, checkpointAround } from './records/checkpoint';
export { stateOf } from './records/record-state';
export { giveToJson, toJSON } from './records/serialize';
export { peekRelated, setRelated } from './records/set-related';
export type { RunningSave } from './records/unit-of-work';
export { ResultCache, type ResultCacheOptions } from './result-cache/result-cache';
export { restoreRecord } from './saving/restore';
export type { ValidationAnswer } from './saving/rules';
export { deleteRecords, saveRecords } from './saving/save-records';
export { HOOK_NAMES, type HookEvent, type HookName, type HookOptions, Hooks } from './session/hooks';
export type { ModelHost, ModelSettings, RouteModel } from './session/model-host';
export { type ModelServices, ModelSession, type SendOptions, type SessionSource } from './session/model-session';
export { deletionMark, valuesOnInsert } from './writing/automatic-values';
export { ReferenceCheck, writtenRow } from './writing/reference-check';
export { RowChecks } from './writing/row-checks';
export { factsOf } from './writing/table-facts';
export { unconfinedReferences } from './writing/unconfined-keys';
