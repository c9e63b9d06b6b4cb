import type { MigrationTenantsQuery, ProfilesQuery, TenantsQuery } from '@tenon/admin';

export interface SchemaQuery {
  view?: 'diagram';
  table?: string;
}

const encode = encodeURIComponent;

export function withQuery(path: string, query: object = {}): string {
  const pairs = Object.entries(query as Record<string, string | undefined>).filter(([, value]) => value);
  return pairs.length > 0 ? `${path}?${new URLSearchParams(pairs as string[][])}` : path;
}

/** The address of every view. */
export const paths = {
  overview: () => '/',
  tenants: (query?: TenantsQuery) => withQuery('/tenants', query),
  tenant: (id: string) => `/tenants/${encode(id)}`,
  tenantSchema: (id: string, query?: SchemaQuery) => withQuery(`/tenants/${encode(id)}/schema`, query),
  schemas: () => '/schemas',
  schema: (fingerprint: string, query?: SchemaQuery) => withQuery(`/schemas/${encode(fingerprint)}`, query),
  drift: (from: string, to: string) => `/schemas/${encode(from)}/diff/${encode(to)}`,
  profiles: (query?: ProfilesQuery) => withQuery('/profiles', query),
  profile: (id: string) => `/profiles/${encode(id)}`,
  statements: () => '/statements',
  statement: (id: string, query?: { minutes?: string }) => withQuery(`/statements/${encode(id)}`, query),
  jobs: (query?: { state?: string; job?: string }) => withQuery('/jobs', query),
  migrations: (query?: MigrationTenantsQuery) => withQuery('/migrations', query),
};
