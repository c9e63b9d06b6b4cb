import { Building2 } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import { useAnswer } from '../api/use-answer';
import { paths } from '../navigation/paths';
import { contains } from '../text/format';
import { Dialog } from '../ui/dialog';
import { SECTIONS } from './sections';

/** Finds a section or a tenant by a few letters of its name. */
export function GoTo({ onClose }: { onClose: () => void }): ReactNode {
  const [, navigate] = useLocation();
  const [typed, setTyped] = useState('');
  const [cursor, setCursor] = useState(0);
  const query = { search: typed.trim() || undefined, limit: 6 };
  const { data, error, isFetching } = useAnswer('GET /api/tenants', { query }, { keepPrevious: true });

  const tenants = (data?.items ?? []).map(({ id }) => ({ title: id, href: paths.tenant(id), icon: Building2 }));
  const places = [...SECTIONS, ...tenants].filter(({ title }) => contains(title, typed));
  const current = Math.min(cursor, places.length - 1);

  function go(href: string): void {
    onClose();
    navigate(href);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (places.length === 0) return;
    if (event.key === 'Enter') go(places[current]!.href);
    else if (event.key === 'ArrowDown') setCursor((current + 1) % places.length);
    else if (event.key === 'ArrowUp') setCursor((current + places.length - 1) % places.length);
    else return;
    event.preventDefault();
  }

  return (
    <Dialog title="Go to" bare onClose={onClose}>
      <div className="go-to">
        <input
          role="combobox"
          aria-label="Page or tenant"
          aria-expanded
          aria-controls="places"
          aria-activedescendant={current < 0 ? undefined : `place-${current}`}
          placeholder="Go to a page or a tenant"
          spellCheck={false}
          maxLength={200}
          value={typed}
          onChange={(event) => {
            setTyped(event.target.value);
            setCursor(0);
          }}
          onKeyDown={onKeyDown}
        />
        <ul id="places" role="listbox" aria-label="Places">
          {places.map(({ title, href, icon: Icon }, at) => (
            <li
              key={href}
              id={`place-${at}`}
              role="option"
              aria-selected={at === current}
              onMouseMove={() => setCursor(at)}
              onClick={() => go(href)}
            >
              <Icon />
              <span className="clip">{title}</span>
            </li>
          ))}
        </ul>
        {places.length === 0 && (
          <p>{error?.message ?? (isFetching ? 'Searching…' : 'No page or tenant has that name.')}</p>
        )}
        <footer>
          <span>
            <kbd>↑</kbd> <kbd>↓</kbd> move in any list
          </span>
          <span>
            <kbd>Enter</kbd> opens
          </span>
          <span>
            <kbd>/</kbd> searches a page
          </span>
        </footer>
      </div>
    </Dialog>
  );
}
