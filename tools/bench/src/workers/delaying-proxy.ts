import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';

/** Holds whatever a client sends for a millisecond, once for each round trip. Resolves to its port on loopback. */
export async function listen(host: string, port: number): Promise<number> {
  const proxy = createServer({ noDelay: true }, (client) => {
    const server = connect({ host, port, noDelay: true });
    // Timers of one length fire in the order that they were set.
    client.on('data', (bytes) => setTimeout(() => server.write(bytes), 1));
    client.on('close', () => setTimeout(() => server.end(), 1));
    server.pipe(client);
    client.on('error', () => server.destroy());
    server.on('error', () => client.destroy());
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  return (proxy.address() as AddressInfo).port;
}
