import { createHash, timingSafeEqual } from 'node:crypto';
import { type CanActivate, type ExecutionContext, Inject, Injectable } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { isObservable, lastValueFrom } from 'rxjs';
import type { Session } from '../api/contract';
import type { HttpRequest } from '../api/http-request';
import { Refusal } from '../api/refusal';
import type { AdminSettings } from '../settings/admin-options';
import { SETTINGS } from '../settings/injection-tokens';
import { Attempts } from './attempts';

type Access = Session['access'];

// All digests have the same length, so comparing them does not reveal a token's length.
const digestOf = (token: string): Buffer => createHash('sha256').update(token).digest();

/** Decides what a request may do: by its token, or by the application's own guard. */
@Injectable()
export class Gate {
  readonly #attempts = new Attempts();
  readonly #granted = new WeakMap<HttpRequest, Access>();

  constructor(
    @Inject(SETTINGS) private readonly settings: AdminSettings,
    @Inject(ModuleRef) private readonly module: ModuleRef,
  ) {}

  async admit(context: ExecutionContext): Promise<void> {
    const request = context.switchToHttp().getRequest<HttpRequest>();
    const { guard, readOnly } = this.settings;
    const earned = guard ? await askGuard(this.module.get(guard), context) : this.#byToken(request);
    const access = readOnly ? 'read-only' : earned;
    this.#granted.set(request, access);
    if (request.method === 'GET' || request.method === 'HEAD') return;
    if (access === 'read-only')
      throw new Refusal(403, 'READ_ONLY', 'This access is read-only. Sign in with the full token to make changes.');
    // Another site's form cannot send JSON, so it cannot ride on a guard's cookie. A body that is not JSON would be
    // taken for an empty one, and an empty one means all tenants.
    const { 'content-type': type = '', 'content-length': length = '0', 'transfer-encoding': chunked } = request.headers;
    if ((guard || length !== '0' || chunked) && !/^application\/json\s*(?:;|$)/i.test(type))
      throw new Refusal(415, 'INVALID_REQUEST', 'Send the body as application/json.');
  }

  accessOf(request: HttpRequest): Access {
    return this.#granted.get(request) ?? 'read-only';
  }

  #byToken({ headers, ip = '' }: HttpRequest): Access {
    const given = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
    if (given === undefined) throw unauthorized('This needs a token. Send it as "Authorization: Bearer TOKEN".');
    const locked = this.#attempts.lockedFor(ip);
    if (locked > 0) throw tooManyAttempts(locked);

    const digest = digestOf(given);
    const [full, readOnly] = [this.settings.token, this.settings.readOnlyToken].map(
      (token) => token !== undefined && timingSafeEqual(digest, digestOf(token)),
    );
    if (full || readOnly) return full ? 'full' : 'read-only';
    const wait = this.#attempts.fail(ip, digest.toString('base64'));
    throw wait > 0
      ? tooManyAttempts(wait)
      : unauthorized('This token is not valid. Use TENON_ADMIN_TOKEN, or the link that the admin printed.');
  }
}

@Injectable()
export class GateGuard implements CanActivate {
  constructor(@Inject(Gate) private readonly gate: Gate) {}

  async canActivate(context: ExecutionContext): Promise<true> {
    await this.gate.admit(context);
    return true;
  }
}

async function askGuard(guard: CanActivate, context: ExecutionContext): Promise<Access> {
  const answer = await guard.canActivate(context);
  if (isObservable(answer) ? await lastValueFrom(answer) : answer) return 'full';
  throw new Refusal(403, 'FORBIDDEN', 'The application does not let you use the admin. Sign in to it first.');
}

const unauthorized = (message: string): Refusal =>
  new Refusal(401, 'UNAUTHORIZED', message, { 'WWW-Authenticate': 'Bearer' });

const tooManyAttempts = (seconds: number): Refusal =>
  new Refusal(429, 'TOO_MANY_ATTEMPTS', `Too many wrong tokens. Try again in ${seconds} seconds.`, {
    'Retry-After': String(seconds),
  });
