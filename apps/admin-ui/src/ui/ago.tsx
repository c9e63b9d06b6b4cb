import { type ReactNode, useSyncExternalStore } from 'react';
import { ago } from '../text/format';

const listeners = new Set<() => void>();
setInterval(() => listeners.forEach((listener) => listener()), 1000);

function everySecond(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function Ago({ instant }: { instant: string }): ReactNode {
  const text = useSyncExternalStore(everySecond, () => ago(instant, Date.now()));
  return (
    <time dateTime={instant} title={new Date(instant).toString()}>
      {text}
    </time>
  );
}
