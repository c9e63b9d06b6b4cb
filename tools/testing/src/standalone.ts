// What also works outside Vitest, for the benchmark.
export { bareQuery, type BareRow } from './bare-driver';
export { startRedis } from './services/redis';
export { obtainServer, SHARED_SERVERS } from './services/shared-servers';
