import { defineFault } from './fault';

/** Kills the database server, and starts it again on the same files. */
export const killServer = defineFault({
  name: 'kill-server',
  target: 'server',
  excuses: ['CONNECTION_FAILED'],
  generate: () => ({}),
  inject: ({ engine }) => engine.network!.crash(),
});
