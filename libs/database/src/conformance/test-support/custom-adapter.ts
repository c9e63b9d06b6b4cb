import pg from 'pg';
import {
  Adapter,
  type Connection,
  type Failure,
  PostgresAdapter,
  PostgresDialect,
  type Reply,
  type Request,
  type Settings,
  type ValueType,
} from 'tenon-orm/extend';

const { builtins } = pg.types;
const TYPES: Record<number, ValueType> = {
  [builtins.BOOL]: { type: 'boolean' },
  [builtins.BYTEA]: { type: 'binary' },
  [builtins.INT2]: { type: 'smallint' },
  [builtins.INT4]: { type: 'integer' },
  [builtins.INT8]: { type: 'bigint' },
  [builtins.OID]: { type: 'integer' },
  [builtins.FLOAT4]: { type: 'float' },
  [builtins.FLOAT8]: { type: 'double' },
  [builtins.NUMERIC]: { type: 'decimal' },
  [builtins.JSON]: { type: 'json' },
  [builtins.JSONB]: { type: 'json' },
  [builtins.TIME]: { type: 'time' },
  [builtins.TIMESTAMP]: { type: 'timestamp' },
  [builtins.TIMESTAMPTZ]: { type: 'timestamp' },
  1003: { type: 'array', element: { type: 'text' } },
  1005: { type: 'array', element: { type: 'smallint' } },
  1007: { type: 'array', element: { type: 'integer' } },
  1009: { type: 'array', element: { type: 'text' } },
};

/** Only what `Connection` requires, on pg's ordinary interface: no cursor, no cancel, no prepared statements. */
class PlainConnection implements Connection {
  readonly server = { version: '' };
  lost = false;

  constructor(private readonly client: pg.Client) {
    client.on('error', () => (this.lost = true));
  }

  get transaction(): Connection['transaction'] {
    const status = this.client.getTransactionStatus();
    return status === 'T' ? 'open' : status === 'E' ? 'failed' : 'none';
  }

  async run({ sql, params }: Request): Promise<Reply> {
    try {
      const results = [await this.client.query({ text: sql, values: [...params], rowMode: 'array' })].flat();
      const { fields, rows } = results.at(-1)!;
      const writes = results.filter(({ command }) => ['INSERT', 'UPDATE', 'DELETE'].includes(command));
      return {
        columns: fields.map(({ name, dataTypeID }) => ({ name, ...(TYPES[dataTypeID] ?? { type: 'other' }) })),
        rows,
        affectedRows: writes.reduce((sum, { rowCount }) => sum + rowCount!, 0),
        lastInsertId: null,
      };
    } catch (error) {
      // pg rejects before the server has said what became of the transaction.
      await this.client.query('').catch(() => (this.lost = true));
      throw error;
    }
  }

  async close(): Promise<void> {
    this.lost = true;
    await this.client.end();
  }
}

export class PlainAdapter extends Adapter {
  createDialect() {
    return new PostgresDialect();
  }

  async open({ host, port, username, password, dbname }: Settings): Promise<Connection> {
    const types = { getTypeParser: () => (text: string) => text };
    const client = new pg.Client({
      host,
      port,
      user: username,
      password,
      database: dbname,
      types,
      options: '-c TimeZone=UTC',
    });
    const connection = new PlainConnection(client);
    await client.connect();
    return connection;
  }

  classify(error: unknown): Failure {
    return new PostgresAdapter().classify(error);
  }
}
