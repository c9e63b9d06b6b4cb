import { AsyncResource } from 'node:async_hooks';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Entry } from '@tenon/tenancy';
import type { Work } from './work-runner';

/** What guards and handlers get: Express adds to Node's request, and Fastify wraps it. */
export interface PlatformRequest {
  readonly raw?: IncomingMessage;
  readonly route?: { readonly path?: unknown };
  readonly routeOptions?: { readonly url?: string };
}

/** One request, from its first middleware until its response has closed and its handler has returned. */
export class RequestWork implements Work {
  readonly kind = 'request';
  platformRequest: PlatformRequest;
  #context: AsyncResource | undefined;
  #holds = 0;
  #end: (() => void) | undefined;

  constructor(
    readonly entry: Entry,
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse,
  ) {
    this.platformRequest = request as PlatformRequest;
  }

  // Never the path itself, which holds the client's values.
  get name(): string {
    const { route, routeOptions } = this.platformRequest;
    const pattern = routeOptions?.url ?? route?.path;
    return `${this.request.method} ${typeof pattern === 'string' ? pattern : '(no route)'}`;
  }

  get status(): number | undefined {
    return this.response.headersSent ? this.response.statusCode : undefined;
  }

  /** Call it inside the request's scope. It resolves when the request has ended. */
  begin(): Promise<void> {
    this.#context = new AsyncResource('TenonRequest');
    return new Promise((end) => {
      this.#end = end;
      if (!this.response.closed) this.response.once('close', this.hold());
      else end();
    });
  }

  /** Keeps the request from ending until the function that it gives is called. */
  hold(): () => void {
    this.#holds++;
    return () => {
      if (--this.#holds === 0) this.#end?.();
    };
  }

  /** Runs `fn` in this request's scope, unless `current` is that scope or one inside it. */
  resume<T>(current: Entry | undefined, fn: () => T): T {
    let entry = current;
    while (entry && entry !== this.entry) entry = entry.outer;
    return entry ? fn() : this.#context!.runInAsyncScope(fn);
  }
}
