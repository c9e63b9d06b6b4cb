import { MutationCache, QueryCache, QueryClient } from '@tanstack/react-query';
import { hasStatus } from './request';

const SESSION = 'GET /api/session';

/** Asking for the session again brings up the sign-in page. */
function noticeSignOut(error: Error): void {
  if (hasStatus(error, 401)) void queryClient.refetchQueries({ queryKey: [SESSION] }, { cancelRefetch: false });
}

export const queryClient: QueryClient = new QueryClient({
  queryCache: new QueryCache({
    onError(error, { queryKey }) {
      if (queryKey[0] !== SESSION) noticeSignOut(error);
    },
  }),
  mutationCache: new MutationCache({ onError: noticeSignOut }),
  defaultOptions: {
    // An admin on loopback answers while the browser is offline.
    queries: { networkMode: 'always', retry: (failures, error) => failures < 1 && hasStatus(error, 0) },
    mutations: { networkMode: 'always' },
  },
});
