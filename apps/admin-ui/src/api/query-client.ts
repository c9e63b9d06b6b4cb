import { MutationCache, QueryCache, QueryClient } from '@tanstack/react-query';
import { hasStatus } from './request';
import { sessionQuery } from './session';

/** Asking for the session again brings up the sign-in page. */
function noticeSignOut(error: Error): void {
  if (hasStatus(error, 401))
    void queryClient.refetchQueries({ queryKey: sessionQuery.queryKey }, { cancelRefetch: false });
}

export const queryClient: QueryClient = new QueryClient({
  queryCache: new QueryCache({ onError: noticeSignOut }),
  mutationCache: new MutationCache({ onError: noticeSignOut }),
  defaultOptions: {
    // An admin on loopback answers while the browser is offline.
    queries: { networkMode: 'always', retry: (failures, error) => failures < 1 && hasStatus(error, 0) },
    mutations: { networkMode: 'always' },
  },
});
