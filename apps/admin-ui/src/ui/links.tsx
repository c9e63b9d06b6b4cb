import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { paths } from '../navigation/paths';
import { count, NOTHING, shortFingerprint } from '../text/format';

export function TenantLink({ id }: { id: string | null }): ReactNode {
  if (id === null) return <span className="muted">{NOTHING}</span>;
  return (
    <Link href={paths.tenant(id)} title={id}>
      {id}
    </Link>
  );
}

/** A schema version. Its swatch has two colours from the fingerprint, so that it is seldom like another's. */
export function VersionLink({ fingerprint }: { fingerprint: string }): ReactNode {
  const colour = (at: number): string => `oklch(0.68 0.15 ${parseInt(fingerprint.slice(at, at + 3), 16) % 360})`;
  return (
    <Link className="version" href={paths.schema(fingerprint)} title={fingerprint}>
      <i style={{ background: `linear-gradient(135deg, ${colour(0)} 50%, ${colour(3)} 0)` }} />
      {shortFingerprint(fingerprint)}
    </Link>
  );
}

const TENANTS_NAMED = 8;

/** The first few tenants on a schema version, and a link to the rest. */
export function TenantChips({
  fingerprint,
  ids,
  total,
}: {
  fingerprint: string;
  ids: string[];
  total: number;
}): ReactNode {
  const named = ids.slice(0, TENANTS_NAMED);
  return (
    <ul className="chips" aria-label="Tenants">
      {named.map((id) => (
        <li key={id}>
          <TenantLink id={id} />
        </li>
      ))}
      {total > named.length && (
        <li>
          <Link href={paths.tenants({ fingerprint })}>and {count(total - named.length)} more</Link>
        </li>
      )}
    </ul>
  );
}
