import { type PrivateServer, startPrivateServer } from './private-server';
import { programPath } from './programs';
import { LOOPBACK } from './server-home';

/** Keeps nothing on disk: after a restart it is empty. */
export function startRedis(): Promise<PrivateServer> {
  return startPrivateServer(async (home) => ({
    program: programPath('redis'),
    args: [await home.write('redis.conf', [`bind ${LOOPBACK}`, `port ${home.port}`, 'save ""'])],
    ready: /Ready to accept connections/,
    url: `redis://${LOOPBACK}:${home.port}`,
  }));
}
