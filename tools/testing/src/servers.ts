import { randomBytes } from 'node:crypto';

export type EngineName = 'postgres' | 'mysql' | 'sqlite';

export const ENGINES: readonly EngineName[] = ['postgres', 'mysql', 'sqlite'];

/** The URL of each test server. The global set-up leaves out one that cannot be had. */
export const servers = {
  postgres: process.env.TENON_TEST_POSTGRES || undefined,
  mysql: process.env.TENON_TEST_MYSQL || undefined,
  redis: process.env.TENON_TEST_REDIS || undefined,
};

/** Which of the two the `mysql` server is. The global set-up asks it. */
export const isMariadb = process.env.TENON_TEST_MYSQL_PRODUCT !== 'mysql';

export const hasEngine = (engine: EngineName): boolean => engine === 'sqlite' || servers[engine] !== undefined;

/** A name for a database, a role or a Redis prefix that no other test, run or person uses. */
export const uniqueName = (): string => `tenon_test_${randomBytes(6).toString('hex')}`;
