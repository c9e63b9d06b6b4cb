import { type ArgumentsHost, Catch, type ExceptionFilter, Logger } from '@nestjs/common';
import { BaseExceptionFilter, type HttpAdapterHost } from '@nestjs/core';
import { hasCode, TenonError } from '@tenon/errors';
import { type Observable, throwError } from 'rxjs';
import { toHttpException } from './to-http-exception';

@Catch(TenonError)
export class TenonExceptionFilter implements ExceptionFilter<TenonError> {
  readonly #logger = new Logger('Tenon');

  constructor(private readonly http: HttpAdapterHost) {}

  catch(error: TenonError, host: ArgumentsHost): Observable<never> | void {
    const exception = toHttpException(error);
    this.#log(error, exception.getStatus());
    if (host.getType() === 'http') return new BaseExceptionFilter(this.http.httpAdapter).catch(exception, host);
    if (host.getType() === 'rpc') return throwError(() => exception.getResponse());
    throw exception;
  }

  // Never the error itself: its cause is the driver's, which quotes SQL and values.
  #log(error: TenonError, status: number): void {
    const line = `${error.code}: ${error.message}`;
    if (status >= 500) this.#logger.error(line, error.stack);
    // These are as often the application's mistake as the client's, and the answer does not say what is wrong.
    else if (hasCode(error, 'INVALID_QUERY', 'INVALID_VALUE', 'LIMIT_EXCEEDED', 'CROSS_TENANT'))
      this.#logger.warn(line);
  }
}
