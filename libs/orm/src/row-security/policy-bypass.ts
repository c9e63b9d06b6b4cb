import type { Route } from '@tenon/db-adapter';
import { mentions, type PolicyBypass, type RowSecurity } from '@tenon/dialect';
import { quoted, TenonError } from '@tenon/errors';
import type { Tenant } from '@tenon/tenancy';

type Screen = NonNullable<Route['screen']>;

/**
 * Refuses raw SQL that would reach every tenant's rows in spite of the policies. For TRUNCATE, the database is the real
 * guard; this gives the reason, and protects tables that were secured before the privilege was taken away.
 */
export function screenBypasses(
  { id, route }: Tenant,
  hasOptedIn: boolean,
  ...[script, ask]: Parameters<Screen>
): ReturnType<Screen> {
  const { rowSecurity, lexicon } = route.server.dialect;
  const { bypassesIn, filteredTables } = rowSecurity as RowSecurity;
  const bypasses = bypassesIn(script, lexicon).filter(({ kind }) => kind === 'truncate' || !hasOptedIn);
  if (bypasses.length === 0) return undefined;

  return ask(filteredTables, [route.namespace ?? null]).then((rows) => {
    for (const [name, mayTruncate] of rows as [string, string][]) {
      const reaches = ({ kind, sql }: PolicyBypass): boolean =>
        kind === 'dropAll' || mentions(sql, name) || (kind === 'truncate' && mayTruncate === 'yes');
      const bypass = bypasses.find(reaches);
      if (bypass) throw refusal(id!, name, bypass);
    }
  });
}

function refusal(id: string, table: string, { kind }: PolicyBypass): TenonError {
  const [what, remedy] =
    kind === 'truncate'
      ? ['TRUNCATE', 'Use DELETE.']
      : ['this schema change', 'Make it in a migration, or inside orm.withRawSql(fn).'];
  return new TenonError(
    'CROSS_TENANT',
    `Row-level security cannot hold ${what} to tenant ${quoted(id)}: it could reach every tenant's rows in ${quoted(table)}. ${remedy}`,
  );
}
