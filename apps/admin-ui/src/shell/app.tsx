import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect, useRef } from 'react';
import { useLocation } from 'wouter';
import { RequestFailure } from '../api/request';
import { SessionContext, sessionQuery } from '../api/session';
import { Failure, Loading } from '../ui/states';
import { Toasts } from '../ui/toasts';
import { CrashBoundary } from './crash-boundary';
import { Pages } from './pages';
import { Sidebar } from './sidebar';
import { SignIn } from './sign-in';

export function App(): ReactNode {
  const { data: session, error, refetch } = useQuery(sessionQuery);
  if (session instanceof RequestFailure) return <SignIn refusal={session} />;
  if (!session)
    return <main className="alone">{error ? <Failure error={error} onRetry={refetch} /> : <Loading />}</main>;
  return (
    <SessionContext value={session}>
      <Frame notice={session.notice} />
    </SessionContext>
  );
}

function Frame({ notice }: { notice: string | null }): ReactNode {
  const [path] = useLocation();
  const main = useRef<HTMLElement>(null);
  const firstPath = useRef<string | undefined>(path);

  // Following a link loads no document, so the focus and the scrolling would stay where the last page had them.
  useEffect(() => {
    if (firstPath.current === path) return;
    firstPath.current = undefined;
    main.current?.scrollTo(0, 0);
    main.current?.focus();
  }, [path]);

  return (
    <div className="frame">
      <button type="button" className="button skip" onClick={() => main.current?.focus()}>
        Skip to the page
      </button>
      <Sidebar />
      <main ref={main} tabIndex={-1}>
        {notice && <p className="notice">{notice}</p>}
        <CrashBoundary key={path}>
          <Pages />
        </CrashBoundary>
      </main>
      <Toasts />
    </div>
  );
}
