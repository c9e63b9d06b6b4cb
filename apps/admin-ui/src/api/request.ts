import type { ApiError, Routes } from '@tenon/admin';
import { token } from './token';

export type Route = keyof Routes;
export type Answer<R extends Route> = Routes[R]['answer'];

type ParamNames<Path> = Path extends `${string}:${infer Rest}`
  ? Rest extends `${infer Name}/${infer Tail}`
    ? Name | ParamNames<Tail>
    : Rest
  : never;

/** What a route takes: its path's parameters, and its query or its body. */
export type Input<R extends Route> = ([ParamNames<R>] extends [never]
  ? unknown
  : { params: Record<ParamNames<R>, string> }) &
  (Routes[R] extends { query: infer Query } ? { query?: Query } : unknown) &
  (Routes[R] extends { body: infer Body } ? { body: Body } : unknown);

interface AnyInput {
  params?: Record<string, string>;
  query?: Record<string, string | number | undefined>;
  body?: unknown;
}

export class RequestFailure extends Error {
  constructor(
    /** 0 when there was no answer. */
    readonly status: number,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export const hasStatus = (error: unknown, ...statuses: number[]): boolean =>
  error instanceof RequestFailure && statuses.includes(error.status);

export async function request<R extends Route>(route: R, input: Input<R>, signal?: AbortSignal): Promise<Answer<R>> {
  const [method, path] = route.split(' ') as [string, string];
  const { body, ...address } = input as AnyInput;
  const bearer = token.get();
  const response = await fetch(urlOf(path, address), {
    method,
    signal,
    headers: headersFor(bearer, body),
    body: JSON.stringify(body),
  }).catch((): never => {
    throw new RequestFailure(0, 'UNREACHABLE', 'The admin does not answer. Check that it is still running.');
  });

  const answer: unknown = await response.json().catch(() => undefined);
  if (response.ok && answer !== undefined) return answer as Answer<R>;
  // Sending a refused token again would count against the limit on failed tries.
  if (response.status === 401 && token.get() === bearer) token.set(null);
  throw failureOf(response, answer as Partial<ApiError> | undefined);
}

function urlOf(path: string, { params = {}, query = {} }: AnyInput): URL {
  const filled = path.replace(/:(\w+)/g, (_match, name: string) => encodeURIComponent(params[name]!));
  const url = new URL(`.${filled}`, document.baseURI);
  for (const [name, value] of Object.entries(query)) {
    if (value !== undefined) url.searchParams.set(name, String(value));
  }
  return url;
}

function headersFor(bearer: string | null, body: unknown): Headers {
  const headers = new Headers({ accept: 'application/json' });
  if (body !== undefined) headers.set('content-type', 'application/json');
  try {
    if (bearer) headers.set('authorization', `Bearer ${bearer}`);
  } catch {
    token.set(null);
    throw new RequestFailure(401, 'UNAUTHORIZED', 'The token has characters that no token can have.');
  }
  return headers;
}

/** A proxy or the user's own guard may answer in a form of its own. */
function failureOf({ status }: Response, answer: Partial<ApiError> | undefined): RequestFailure {
  const message =
    typeof answer?.message === 'string'
      ? answer.message
      : `The answer (HTTP ${status}) did not come from the admin. Check any proxy in front of it.`;
  return new RequestFailure(status, typeof answer?.code === 'string' ? answer.code : `HTTP_${status}`, message);
}
