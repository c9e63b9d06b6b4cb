import { hasChromium, hasPgBouncer, hasPrivateMariadb, hasPrivatePostgres, hasPrivateRedis, hasTls } from './programs';

/** Something that tests need and this machine lacks. */
export interface Missing {
  readonly what: string;
  readonly remedy: string;
}

export const install = (debianPackage: string): string => `Install it (on Debian: apt-get install ${debianPackage})`;

export function missingPrograms(): Missing[] {
  return [
    { found: hasPrivatePostgres, what: 'a PostgreSQL of their own', remedy: install('postgresql') },
    { found: hasPrivateMariadb, what: 'a MariaDB of their own', remedy: install('mariadb-server') },
    { found: hasPrivateRedis, what: 'a Redis of their own', remedy: install('redis-server') },
    { found: hasPgBouncer, what: 'PgBouncer', remedy: install('pgbouncer') },
    { found: hasTls, what: 'OpenSSL', remedy: install('openssl') },
    { found: hasChromium, what: 'Chromium', remedy: `${install('chromium')}, or set TENON_TEST_CHROMIUM to its path` },
  ].filter(({ found }) => !found);
}

/** The lines that tell a developer what is skipped. CI may skip nothing, so there they are an error. */
export function skipLines(missing: readonly Missing[], env: NodeJS.ProcessEnv): string[] {
  if (env.CI === 'true' && missing.length > 0) {
    const lines = missing.map(({ what, remedy }) => `Tests need ${what}. ${remedy}.`);
    throw new Error(['With CI=true nothing may be skipped.', ...lines].join('\n'));
  }
  return missing.map(({ what, remedy }) => `Skipping the tests that need ${what}. ${remedy}.`);
}
