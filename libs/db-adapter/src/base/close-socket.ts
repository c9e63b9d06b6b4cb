import type { Duplex } from 'node:stream';

const GOODBYE_MS = 1000;

/** Resolves once the server has hung up, which is when it stops counting the connection; a frozen one is cut off. */
export function closeSocket(socket: Duplex, sayGoodbye: () => void): Promise<void> {
  if (socket.closed) return Promise.resolve();
  return new Promise((resolve) => {
    const timer = setTimeout(() => socket.destroy(), GOODBYE_MS);
    socket.once('close', () => {
      clearTimeout(timer);
      resolve();
    });
    sayGoodbye();
  });
}
