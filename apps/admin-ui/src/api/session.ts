import { queryOptions } from '@tanstack/react-query';
import type { Session } from '@tenon/admin';
import { createContext, use } from 'react';
import { hasStatus, request, type RequestFailure } from './request';

/** A refusal is returned as data. As an error it would be cleared during each refresh, and the sign-in form with it. */
export const sessionQuery = queryOptions({
  queryKey: ['session'],
  queryFn: (): Promise<Session | RequestFailure> =>
    request('GET /api/session', {}).catch((error: RequestFailure) => {
      if (hasStatus(error, 401, 429)) return error;
      throw error;
    }),
});

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  return use(SessionContext)!;
}
