import { type CanActivate, type ExecutionContext, Inject, Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { Recorder } from '@tenon/profiler';
import { RECORDER } from '../settings/injection-tokens';

export const SAFE_HEADERS: Readonly<Record<string, string>> = {
  'Content-Security-Policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "font-src 'self'",
    "connect-src 'self'",
    "img-src 'self' data:",
    "base-uri 'self'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; '),
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Cache-Control': 'no-store',
};

/** Comes first on every route of the admin, and refuses none. */
@Injectable()
export class AdminRequestGuard implements CanActivate {
  constructor(
    @Inject(HttpAdapterHost) private readonly http: HttpAdapterHost,
    @Inject(RECORDER) private readonly recorder: Recorder | null,
  ) {}

  canActivate(context: ExecutionContext): true {
    const response = context.switchToHttp().getResponse<unknown>();
    for (const [name, value] of Object.entries(SAFE_HEADERS)) this.http.httpAdapter.setHeader(response, name, value);
    // Mounted in an application, the admin would fill the profiles with its own polling.
    this.recorder?.current?.discard();
    return true;
  }
}
