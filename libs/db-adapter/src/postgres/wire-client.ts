import type { Submittable } from 'pg';
import { closeSocket } from '../base/close-socket';
import { Exchange } from './exchange';
import { type PgClient, type Wire, wireOf } from './wire';

/** A connected client, used one round trip at a time. */
export class WireClient {
  lost = false;
  #current: Exchange | undefined;
  #closing: Promise<void> | undefined;

  constructor(readonly client: PgClient) {
    const wire = wireOf(client);
    client.on('error', () => (this.lost = true));
    wire.on('bindComplete', () => this.#current && this.#current.binds++);
    wire.on('parameterDescription', ({ dataTypeIDs }) => this.#current && (this.#current.parameterTypes = dataTypeIDs));
    wire.on('readyForQuery', () => this.#finish());
  }

  /** The exchange's `finished` never rejects: look at its `error`. */
  send(write: (wire: Wire) => void, prelude = 0): Exchange {
    const exchange = (this.#current = new Exchange(write, prelude, this.#onError));
    this.client.query(exchange as unknown as Submittable);
    return exchange;
  }

  async ask(write: (wire: Wire) => void, prelude = 0): Promise<Exchange> {
    const exchange = this.send(write, prelude);
    await exchange.finished;
    if (exchange.error) throw exchange.error;
    return exchange;
  }

  close(): Promise<void> {
    this.lost = true;
    return (this.#closing ??= closeSocket(wireOf(this.client).stream, () => void this.client.end()));
  }

  readonly #onError = (error: Error): void => {
    // After an error in a statement, the server still says when it is ready. After any other, nothing more comes.
    const { severity, code } = error as { severity?: string; code?: string };
    if (severity !== undefined && severity !== 'FATAL' && severity !== 'PANIC' && !code?.startsWith('57P')) return;
    this.lost = true;
    this.#finish();
  };

  #finish(): void {
    this.#current?.finish();
    this.#current = undefined;
  }
}
