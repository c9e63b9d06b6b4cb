export {
  Adapter,
  type Batch,
  type Borrower,
  type Connection,
  type Cursor,
  type Failure,
  type Pipeline,
  type Reply,
  type Request,
  type ResultColumn,
} from './base/adapter';
export { BoundedCache } from './base/bounded-cache';
export { aborted, onCancel } from './base/cancellation';
export type { ConnectionOptions, ConnectionTarget, Credentials, Settings } from './base/options';
export type { Cancellation, ReadingOptions, Statement } from './base/statement';
export { Mutex } from './base/mutex';
export * from './events';
export type { Lease } from './lease';
export { MysqlAdapter } from './mysql/mysql-adapter';
export { LONGEST_WAIT_MS, type Purpose, STALL_MS } from './pool/pooled';
export { PostgresAdapter } from './postgres/postgres-adapter';
export { QueryWatch } from './query-watch';
export { type Route, sameRoute } from './route';
export { type Place, Server } from './server';
export { flag, readOptions, text, wholeNumber } from './settings/option-types';
export { CONNECTION_KEYS, readTarget, type Target } from './settings/read-target';
export { SqliteAdapter } from './sqlite/sqlite-adapter';
export type { EndTransaction, StatementTrace, Tracer } from './tracer';
export { translateError } from './translate-error';
export { type Codec, codec, withSubject, wrongType } from './values/codec';
export { decodeInteger, encodeDouble, encodeInteger, type IntegerForm } from './values/numbers';
export { encodeBytes } from './values/types/binary';
export { encodeBoolean } from './values/types/boolean';
export { type ColumnLimits, type DataType, dataType, enforcesTypes, type Violation } from './values/types/data-type';
export { decimalCodec } from './values/types/decimal';
export { codecFor, dataTypeOf, NATIVE_TYPES } from './values/types/registry';
export { encodeText } from './values/types/text';
export { encodeUntyped } from './values/untyped';
