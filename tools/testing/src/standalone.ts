// What also works outside Vitest, for the benchmark and the torture test.
export { bareQuery, type BareRow } from './bare-driver';
export { CHECKOUT } from './checkout';
export { startMariadb } from './services/mariadb';
export { startPostgres } from './services/postgres';
export type { PrivateServer } from './services/private-server';
export { startRedis } from './services/redis';
export { obtainServer, SHARED_SERVERS } from './services/shared-servers';
