import { ChevronRight } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { Link } from 'wouter';

interface PageProps {
  title: string;
  parent?: { title: string; href: string };
  /** Beside the title. */
  badges?: ReactNode;
  actions?: ReactNode;
  /** The page is as tall as the window, and its last part scrolls. */
  fills?: boolean;
  children: ReactNode;
}

export function Page({ title, parent, badges, actions, fills, children }: PageProps): ReactNode {
  useEffect(() => {
    document.title = `${title} · Tenon`;
  }, [title]);
  return (
    <div className={fills ? 'page fills' : 'page'}>
      <header className="page-header">
        <div className="page-title">
          {parent && (
            <>
              <Link href={parent.href}>{parent.title}</Link>
              <ChevronRight />
            </>
          )}
          <h1>{title}</h1>
          {badges}
        </div>
        {actions && <div className="row">{actions}</div>}
      </header>
      {children}
    </div>
  );
}

interface CardProps {
  title: string;
  aside?: ReactNode;
  /** The content reaches the edges, as a table does. */
  flush?: boolean;
  children: ReactNode;
}

export function Card({ title, aside, flush, children }: CardProps): ReactNode {
  return (
    <section className="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {aside && <div className="row muted">{aside}</div>}
      </header>
      <div className={flush ? 'card-body flush' : 'card-body'}>{children}</div>
    </section>
  );
}

export function Tabs({
  label,
  tabs,
}: {
  label: string;
  tabs: { title: string; href: string; current: boolean }[];
}): ReactNode {
  return (
    <nav className="tabs" aria-label={label}>
      {tabs.map(({ title, href, current }) => (
        <Link key={title} href={href} aria-current={current ? 'page' : undefined}>
          {title}
        </Link>
      ))}
    </nav>
  );
}
