import { CircleAlert, CircleCheck, X } from 'lucide-react';
import { type ReactNode, useSyncExternalStore } from 'react';

interface Toast {
  id: number;
  tone: 'good' | 'bad';
  text: string;
}

const MAX_SHOWN = 3;
const GOOD_NEWS_LASTS = 4000;

let toasts: Toast[] = [];
let lastId = 0;
const listeners = new Set<() => void>();

function show(next: Toast[]): void {
  toasts = next;
  for (const listener of listeners) listener();
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

const dismiss = (id: number): void => show(toasts.filter((other) => other.id !== id));

/** Shows how an action ended. An error stays until it is dismissed. */
export function toast(tone: Toast['tone'], text: string): void {
  const id = ++lastId;
  show([...toasts, { id, tone, text }].slice(-MAX_SHOWN));
  if (tone === 'good') setTimeout(() => dismiss(id), GOOD_NEWS_LASTS);
}

export function Toasts(): ReactNode {
  return (
    <div className="toasts" role="status">
      {useSyncExternalStore(subscribe, () => toasts).map(({ id, tone, text }) => (
        <div key={id} className={`toast ${tone}`}>
          {tone === 'good' ? <CircleCheck /> : <CircleAlert />}
          <p>{text}</p>
          <button type="button" className="button quiet icon" aria-label="Dismiss" onClick={() => dismiss(id)}>
            <X />
          </button>
        </div>
      ))}
    </div>
  );
}
