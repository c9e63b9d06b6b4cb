import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Server, type Socket } from 'node:net';

const LOOPBACK = '127.0.0.1';

export interface Cut {
  /** The cut hits the next connection on which a client sends this. */
  readonly at: RegExp;
  /** `before`: the server never gets it. `after`: the server acts on it, and the client never gets the answer. */
  readonly when: 'before' | 'after';
}

/** Stands between the workers and their database server, to cut connections at chosen moments. */
export class Proxy {
  readonly #server: Server = createServer({ noDelay: true }, (client) => this.#relay(client));
  readonly #sockets = new Set<Socket>();
  #armed?: Cut & { readonly done: (didCut: boolean) => void };

  private constructor(private readonly target: URL) {}

  static async start(serverUrl: string): Promise<Proxy> {
    const proxy = new Proxy(new URL(serverUrl));
    await once(proxy.#server.listen(0, LOOPBACK), 'listening');
    return proxy;
  }

  get address(): string {
    return `${LOOPBACK}:${(this.#server.address() as AddressInfo).port}`;
  }

  /** Resolves to false if no client sent a match in time. One cut can be awaited at a time. */
  cut(cut: Cut, timeout: number): Promise<boolean> {
    return new Promise((resolve) => {
      const done = (didCut: boolean): void => {
        clearTimeout(timer);
        this.#armed = undefined;
        resolve(didCut);
      };
      const timer = setTimeout(done, timeout, false);
      this.#armed = { ...cut, done };
    });
  }

  /** Returns whether there was any connection to cut. */
  cutAll(): boolean {
    const hadConnections = this.#sockets.size > 0;
    for (const socket of this.#sockets) socket.destroy();
    return hadConnections;
  }

  async stop(): Promise<void> {
    this.cutAll();
    await once(this.#server.close(), 'close');
  }

  #relay(client: Socket): void {
    const server = connect({ host: this.target.hostname, port: Number(this.target.port), noDelay: true });
    this.#closeTogether(client, server);
    this.#closeTogether(server, client);

    let dropsAnswer = false;
    server.on('data', (chunk) => (dropsAnswer ? client.destroy() : client.write(chunk)));
    client.on('data', (chunk) => {
      const cut = this.#armed?.at.test(chunk.toString('latin1')) ? this.#armed : undefined;
      cut?.done(true);
      if (cut?.when === 'before') return void client.destroy();
      if (cut) dropsAnswer = true;
      server.write(chunk);
    });
  }

  #closeTogether(socket: Socket, peer: Socket): void {
    this.#sockets.add(socket);
    // An error is followed by `close`.
    socket.on('error', () => undefined);
    socket.once('close', () => {
      this.#sockets.delete(socket);
      peer.destroySoon();
    });
  }
}
