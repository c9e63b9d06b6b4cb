import type { TLSSocket } from 'node:tls';
import { closeSocket } from '../base/close-socket';
import type { Settings } from '../base/options';
import type { MysqlClient } from './mysql-connection';

/** Waits for a new client's handshake. One that fails leaves no socket behind. */
export async function logIn(client: MysqlClient, { host = 'localhost', ssl }: Settings): Promise<MysqlClient> {
  // mysql2 tells TLS no host that is an address, and TLS then takes the socket's, or else "localhost".
  Object.assign(client.stream, { _host: host });
  try {
    await new Promise<void>((resolve, reject) => {
      client.on('error', reject).connect((error) => (error ? reject(error) : resolve()));
    });
    // Nor does it pass this option on.
    const check = typeof ssl === 'object' ? ssl.checkServerIdentity : undefined;
    const socket = client.stream as TLSSocket;
    const objection = check && !socket.isSessionReused() && check(host, socket.getPeerCertificate(true));
    if (objection) throw objection;
    return client;
  } catch (error) {
    await closeSocket(client.stream, () => client.stream.destroy());
    throw error;
  }
}
