import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException, Inject, Logger } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { type ErrorCode, TenonError } from '@tenon/errors';
import type { ApiError } from './contract';
import { errorText, Refusal, withoutSecrets } from './refusal';
import { SAFE_HEADERS } from './safe-headers';

const STATUSES: Partial<Record<ErrorCode, number>> = {
  INVALID_CONFIG: 400,
  INVALID_QUERY: 400,
  LIMIT_EXCEEDED: 400,
  NO_TENANT: 400,
  NOT_FOUND: 404,
  UNKNOWN_TENANT: 404,
  TENANT_SUSPENDED: 409,
  UNSUPPORTED: 409,
  INVALID_MIGRATION: 422,
  MIGRATION_FAILED: 422,
  QUERY_FAILED: 422,
  UNKNOWN_COLUMN: 422,
  UNKNOWN_TABLE: 422,
  CONNECTION_FAILED: 503,
  LOCK_TIMEOUT: 503,
  POOL_TIMEOUT: 503,
  QUERY_CANCELLED: 503,
};

/** For what the framework or the application's guard refuses. Their own messages may quote the request. */
const OTHERS: Record<number, [code: string, message: string]> = {
  401: ['UNAUTHORIZED', 'Sign in to the application first.'],
  403: ['FORBIDDEN', 'The application does not let you use the admin.'],
  404: ['NOT_FOUND', 'There is no such route. api/openapi.json lists them.'],
  413: ['INVALID_REQUEST', 'The body is too large. Send fewer at a time.'],
};

/** Answers every failure with JSON that has a code. */
@Catch()
export class ErrorFilter implements ExceptionFilter {
  readonly #logger = new Logger('TenonAdmin');

  constructor(@Inject(HttpAdapterHost) private readonly http: HttpAdapterHost) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const { status, code, message, headers } = refusalFor(error);
    if (status === 500) this.#logger.error(errorText(error), withoutSecrets((error as Error | undefined)?.stack ?? ''));
    const response = host.switchToHttp().getResponse<unknown>();
    const all = { ...SAFE_HEADERS, ...headers, 'Content-Type': 'application/json; charset=utf-8' };
    for (const [name, value] of Object.entries(all)) this.http.httpAdapter.setHeader(response, name, value);
    this.http.httpAdapter.reply(response, { code, message } satisfies ApiError, status);
  }
}

function refusalFor(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof TenonError)
    return new Refusal(STATUSES[error.code] ?? 500, error.code, withoutSecrets(error.message));
  const status = error instanceof HttpException ? error.getStatus() : bodyParserStatus(error);
  if (status >= 500) return new Refusal(500, 'INTERNAL_ERROR', 'The admin failed. Its log says why.');
  const [code, message] = OTHERS[status] ?? [
    'INVALID_REQUEST',
    'The address or the body is malformed. Bodies are JSON, in UTF-8.',
  ];
  return new Refusal(status, code, message);
}

function bodyParserStatus(error: unknown): number {
  const { expose, status } = (error ?? {}) as { expose?: boolean; status?: number };
  return expose && status ? status : 500;
}
