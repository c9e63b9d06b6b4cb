import type { IncomingMessage, ServerResponse } from 'node:http';
import { type CallHandler, type ExecutionContext, Inject, Injectable, type NestInterceptor } from '@nestjs/common';
import { invalidQuery } from '@tenon/errors';
import { kernelOf, Orm, type TenantFinder } from '@tenon/orm';
import { Entry, Scope, type Scopes } from '@tenon/tenancy';
import { type Observable, tap } from 'rxjs';
import { type ModuleSettings, SETTINGS } from '../options/module-options';
import { activeTenant } from './active-tenant';
import { type PlatformRequest, RequestWork } from './request-work';
import { WorkRunner } from './work-runner';

interface ScopesHost extends TenantFinder {
  readonly scopes: Pick<Scopes, 'lone' | 'entry'>;
}

/** Gives each HTTP request a scope of its own, and keeps its handler in it. */
@Injectable()
export class RequestScopes implements NestInterceptor {
  readonly #host: ScopesHost;
  readonly #requests = new WeakMap<object, RequestWork>();

  constructor(
    @Inject(Orm) orm: Orm,
    @Inject(SETTINGS) private readonly settings: ModuleSettings,
    @Inject(WorkRunner) private readonly runner: WorkRunner,
  ) {
    this.#host = kernelOf(orm);
  }

  readonly middleware = (request: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void): void => {
    const { lone } = this.#host.scopes;
    const work = new RequestWork(new Entry(lone && new Scope(lone), undefined), request, response);
    this.#requests.set(request, work);
    void this.runner.run(work, () => {
      const ended = work.begin();
      this.#resolveTenant(work, request).then(() => next(), next);
      return ended;
    });
  };

  // A middleware that calls `next` from a socket's or a pool's callback drops the scope, or brings another request's.
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const work = context.getType() === 'http' ? this.#workOf(context.getArgByIndex<PlatformRequest>(0)) : undefined;
    if (!work) return next.handle();
    const handling = work.resume(this.#host.scopes.entry, () => next.handle());
    return handling.pipe(tap({ error: (error) => work.entry.recording?.fail(error), finalize: work.hold() }));
  }

  async setTenant(request: object, id: string): Promise<void> {
    const work = this.#workOf(request);
    if (!work) throw invalidQuery('setTenant takes the request first: context.switchToHttp().getRequest().');
    work.entry.setTenant(await activeTenant(this.#host, id));
  }

  async #resolveTenant({ entry }: RequestWork, request: IncomingMessage): Promise<void> {
    const id = await this.settings.resolveTenant?.(request);
    if (id !== undefined && id !== null && id !== '') entry.setTenant(await activeTenant(this.#host, id));
  }

  #workOf(request: PlatformRequest | undefined): RequestWork | undefined {
    if (!request) return undefined;
    const work = this.#requests.get(request) ?? (request.raw && this.#requests.get(request.raw));
    if (work) work.platformRequest = request;
    return work;
  }
}
