import type { ReactNode } from 'react';
import { useSession } from '../api/session';

/** How to get an application's profiles here. */
export function ProfilerAdvice(): ReactNode {
  return useSession().redis ? (
    <>
      Give your application's ORM <code>profiler: true</code> and the same Redis as this admin, then send it a request.
    </>
  ) : (
    <>
      Without Redis, the admin sees its own process only. Give it and your application the same <code>redis</code>, and
      the application <code>profiler: true</code>.
    </>
  );
}
