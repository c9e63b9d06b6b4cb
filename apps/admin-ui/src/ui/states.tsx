import { CircleAlert, Inbox, Info, type LucideIcon, SearchX, TriangleAlert } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { hasStatus, RequestFailure } from '../api/request';
import { useAddress } from '../navigation/use-address';

interface EmptyProps {
  icon?: LucideIcon;
  title: string;
  /** What to do next. */
  children?: ReactNode;
  action?: ReactNode;
}

export function Empty({ icon: Icon = Inbox, title, children, action }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      <Icon />
      <strong>{title}</strong>
      {children && <p>{children}</p>}
      {action}
    </div>
  );
}

/** `filters` has the names, in the address, of those to clear. */
export function NoMatch({ what, filters }: { what: string; filters: object }): ReactNode {
  const address = useAddress();
  const onClear = (): void => address.set(Object.fromEntries(Object.keys(filters).map((name) => [name, undefined])));
  const clear = (
    <button type="button" className="button" onClick={onClear}>
      Clear filters
    </button>
  );
  return <Empty icon={SearchX} title={`No ${what} matches`} action={clear} />;
}

export function Callout({ tone, children }: { tone: 'info' | 'warn' | 'bad'; children: ReactNode }): ReactNode {
  return (
    <div className={`callout ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
      {tone === 'info' ? <Info /> : <TriangleAlert />}
      <div>{children}</div>
    </div>
  );
}

export function Loading({ label = 'Loading' }: { label?: string }): ReactNode {
  return (
    <div className="loading" role="progressbar" aria-label={label}>
      <i />
      <i />
      <i />
      <i />
    </div>
  );
}

export function Failure({ error, onRetry }: { error: Error; onRetry: () => unknown }): ReactNode {
  const retry = (
    <button type="button" className="button" onClick={() => void onRetry()}>
      Try again
    </button>
  );
  return (
    <div className="failure" role="alert">
      <Empty icon={CircleAlert} title={hasStatus(error, 404) ? 'Not found' : 'This could not be loaded'} action={retry}>
        {error instanceof RequestFailure && <code>{error.code}</code>} {error.message}
      </Empty>
    </div>
  );
}

interface LoadedProps<Data> {
  from: { data: Data | undefined; error: Error | null; errorUpdateCount: number; refetch: () => unknown };
  children: (data: Data) => ReactNode;
}

/** Shows an answer once it is there. When a refresh fails, the last answer stays, marked as old. */
export function Loaded<Data>({ from, children }: LoadedProps<Data>): ReactNode {
  const { data, error, errorUpdateCount, refetch } = from;
  // A query with no answer forgets its error while it tries again, which would make the page blink.
  const [lastError, setLastError] = useState(error);
  if (error && error !== lastError) setLastError(error);

  if (data === undefined)
    return lastError && errorUpdateCount > 0 ? <Failure error={lastError} onRetry={refetch} /> : <Loading />;
  return (
    <>
      {error && (
        <Callout tone="bad">
          <strong>This may be out of date.</strong> {error.message}{' '}
          <button type="button" className="link" onClick={() => void refetch()}>
            Try again
          </button>
        </Callout>
      )}
      {children(data)}
    </>
  );
}
