import type { ReactNode } from 'react';
import { Router } from 'wouter';
import { navigate, usePathname } from 'wouter/use-browser-location';

/** The router decodes a path only in part. Hiding `%` from it lets a parameter be decoded exactly once. */
function useEncodedLocation(): [string, typeof navigate] {
  return [usePathname().replaceAll('%25', '%2525'), navigate];
}

export function AdminRouter({ children }: { children: ReactNode }): ReactNode {
  return (
    <Router base={new URL('.', document.baseURI).pathname.slice(0, -1)} hook={useEncodedLocation}>
      {children}
    </Router>
  );
}
