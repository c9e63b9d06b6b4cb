export { startMariadb } from './mariadb';
export { startPgBouncer } from './pgbouncer';
export { startPostgres } from './postgres';
export type { PrivateServer } from './private-server';
export {
  chromiumPath,
  hasChromium,
  hasPgBouncer,
  hasPrivateMariadb,
  hasPrivatePostgres,
  hasPrivateRedis,
  hasTls,
} from './programs';
export { startRedis } from './redis';
export { freePort } from './server-home';
