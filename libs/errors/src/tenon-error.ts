/** Stable: a code is never renamed or given another meaning. Each has an entry in docs/errors.md. */
export type ErrorCode =
  | 'INVALID_CONFIG'
  | 'INVALID_MODEL'
  | 'INVALID_QUERY'
  | 'INVALID_VALUE'
  | 'LIMIT_EXCEEDED'
  | 'UNSUPPORTED'
  | 'NOT_FOUND'
  | 'VALIDATION_FAILED'
  | 'STALE_RECORD'
  | 'UNIQUE_VIOLATION'
  | 'FOREIGN_KEY_VIOLATION'
  | 'NOT_NULL_VIOLATION'
  | 'CHECK_VIOLATION'
  | 'UNKNOWN_TABLE'
  | 'UNKNOWN_COLUMN'
  | 'READ_ONLY'
  | 'QUERY_FAILED'
  | 'QUERY_CANCELLED'
  | 'DEADLOCK'
  | 'SERIALIZATION_FAILURE'
  | 'LOCK_TIMEOUT'
  | 'TRANSACTION_ABORTED'
  | 'TRANSACTION_CLOSED'
  | 'CONNECTION_FAILED'
  | 'POOL_TIMEOUT'
  | 'INVALID_MIGRATION'
  | 'MIGRATION_FAILED'
  | 'NO_TENANT'
  | 'UNKNOWN_TENANT'
  | 'TENANT_SUSPENDED'
  | 'CROSS_TENANT';

/** One field at fault in a record that failed validation. */
export interface ValidationIssue {
  readonly model: string;
  /** `null` when the rule concerns the record as a whole. */
  readonly field: string | null;
  readonly rule: string;
  readonly message: string;
}

export interface ErrorDetails {
  cause?: unknown;
  table?: string | undefined;
  column?: string | undefined;
  constraint?: string | undefined;
  issues?: readonly ValidationIssue[] | undefined;
}

export class TenonError extends Error {
  readonly code: ErrorCode;
  declare readonly table?: string;
  declare readonly column?: string;
  declare readonly constraint?: string;
  /** With VALIDATION_FAILED: every field at fault. */
  declare readonly issues?: readonly ValidationIssue[];

  constructor(code: ErrorCode, message: string, { cause, ...details }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    Object.assign(this, Object.fromEntries(Object.entries(details).filter(([, detail]) => detail !== undefined)));
  }

  static {
    Object.defineProperty(this.prototype, 'name', { value: 'TenonError', writable: true, configurable: true });
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is TenonError {
  return error instanceof TenonError && codes.includes(error.code);
}

export const invalidConfig = (message: string, details?: ErrorDetails): TenonError =>
  new TenonError('INVALID_CONFIG', message, details);

export const invalidModel = (message: string): TenonError => new TenonError('INVALID_MODEL', message);

export const invalidQuery = (message: string, details?: ErrorDetails): TenonError =>
  new TenonError('INVALID_QUERY', message, details);

export const unsupported = (message: string): TenonError => new TenonError('UNSUPPORTED', message);
