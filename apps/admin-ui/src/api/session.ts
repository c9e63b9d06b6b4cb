import type { Session } from '@tenon/admin';
import { createContext, use } from 'react';

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  return use(SessionContext)!;
}
