import type { Duplex } from 'node:stream';
import type { Client } from 'pg';

/** The part of pg's protocol connection that a custom query is handed. Its published types are older than it is. */
export interface Wire {
  readonly stream: Duplex;
  query(text: string): void;
  parse(message: { name: string; text: string }): void;
  bind(message: { statement: string; portal?: string; values: readonly (string | Buffer | null)[] }): void;
  describe(message: { type: 'S' | 'P'; name?: string }): void;
  execute(message?: { portal: string; rows: number }): void;
  close(message: { type: 'S' | 'P'; name: string }): void;
  flush(): void;
  sync(): void;
  sendCopyFail(reason: string): void;
  on(event: 'bindComplete' | 'readyForQuery', listener: () => void): void;
  on(event: 'parameterDescription', listener: (message: { dataTypeIDs: number[] }) => void): void;
}

export interface Field {
  readonly name: string;
  readonly dataTypeID: number;
}

export type PgClient = Client & {
  readonly processID: number;
  readonly secretKey: number;
  readonly connectionParameters: { query_timeout: number | false };
};

export const wireOf = (client: Client): Wire => client.connection as unknown as Wire;
