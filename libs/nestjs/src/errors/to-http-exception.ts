import { STATUS_CODES } from 'node:http';
import { HttpException } from '@nestjs/common';
import type { ErrorCode, TenonError } from '@tenon/errors';

type Answer = readonly [status: number, message: string];

const CONFLICT: Answer = [409, 'The request ran into another one. Try again.'];
const UNAVAILABLE: Answer = [503, 'The database is not available. Try again later.'];
const FAULT: Answer = [500, 'Internal server error'];

/** An error's own message is for the developer, and may name tables, servers and other tenants. These are for clients. */
const ANSWERS: Partial<Record<ErrorCode, Answer>> = {
  NO_TENANT: [400, 'This request names no tenant, and needs one.'],
  INVALID_QUERY: [400, 'A field, filter or option of this request is not valid.'],
  INVALID_VALUE: [400, 'A value in this request does not fit its field.'],
  LIMIT_EXCEEDED: [400, 'This request is too large.'],
  TENANT_SUSPENDED: [403, 'This tenant is not active.'],
  CROSS_TENANT: [403, 'This request reaches outside its tenant.'],
  UNKNOWN_TENANT: [404, 'Unknown tenant. Check the id, whose case counts.'],
  NOT_FOUND: [404, 'There is no such record.'],
  UNIQUE_VIOLATION: [409, 'Another record already has this value.'],
  FOREIGN_KEY_VIOLATION: [409, 'A record would refer to one that does not exist.'],
  STALE_RECORD: [409, 'The record was changed or deleted since it was read. Read it again.'],
  DEADLOCK: CONFLICT,
  SERIALIZATION_FAILURE: CONFLICT,
  VALIDATION_FAILED: [422, 'Some fields are not valid.'],
  NOT_NULL_VIOLATION: [422, 'A required value is missing.'],
  CHECK_VIOLATION: [422, 'A value is not allowed.'],
  CONNECTION_FAILED: UNAVAILABLE,
  POOL_TIMEOUT: UNAVAILABLE,
  LOCK_TIMEOUT: UNAVAILABLE,
  QUERY_CANCELLED: UNAVAILABLE,
};

/** The answer that a client may see for `error`, which becomes its `cause`. */
export function toHttpException(error: TenonError): HttpException {
  const { code, issues } = error;
  const answer = ANSWERS[code];
  const [statusCode, message] = answer ?? FAULT;
  const body = {
    statusCode,
    error: STATUS_CODES[statusCode],
    message,
    ...(answer && { code }),
    ...(issues && { issues }),
  };
  return new HttpException(body, statusCode, { cause: error });
}
