import { userInfo } from 'node:os';
import { type Dialect, PostgresDialect } from '@tenon/dialect';
import { type ErrorCode, invalidConfig, quoted } from '@tenon/errors';
import type { DatabaseError } from 'pg';
import { Adapter, type Connection, type Failure } from '../base/adapter';
import { closeSocket } from '../base/close-socket';
import { checkOptionRules, type DriverOptions } from '../base/driver-options';
import { loadDriver } from '../base/load-driver';
import type { Settings } from '../base/options';
import { POSTGRES_RULES } from './option-rules';
import { PostgresConnection } from './postgres-connection';
import { WireClient } from './wire-client';
import { type PgClient, wireOf } from './wire';

// PgBouncer keeps the first three for each client, whichever server connection it is given.
const SET_UP = `SET TIME ZONE 'UTC'; SET DateStyle = 'ISO'; SET standard_conforming_strings = on;
SELECT pg_catalog.pg_backend_pid(), pg_catalog.current_setting('server_version'),
  pg_catalog.current_setting('bytea_output') = 'hex' AND pg_catalog.current_setting('extra_float_digits')::int > 0`;
// These are the defaults. PgBouncer would hand them to its next client, so they are set only where they were changed.
const EXACT_OUTPUT = "SET bytea_output = 'hex'; SET extra_float_digits = 3";

const CODES: Readonly<Record<string, ErrorCode>> = {
  '23505': 'UNIQUE_VIOLATION',
  '23503': 'FOREIGN_KEY_VIOLATION',
  '23001': 'FOREIGN_KEY_VIOLATION',
  '23502': 'NOT_NULL_VIOLATION',
  '23514': 'CHECK_VIOLATION',
  '23P01': 'CHECK_VIOLATION',
  '40P01': 'DEADLOCK',
  '40001': 'SERIALIZATION_FAILURE',
  '55P03': 'LOCK_TIMEOUT',
  '57014': 'QUERY_CANCELLED',
  '25006': 'READ_ONLY',
  '25P02': 'TRANSACTION_ABORTED',
  '42P01': 'UNKNOWN_TABLE',
  '42703': 'UNKNOWN_COLUMN',
  '42601': 'INVALID_QUERY',
};

const VALUE_AT_FAULT = /: ".*$|(?<=value) ".*"(?= for | is )/s;
const UNTYPED_PARAMETER = ['42P18', '42P08', '42725'];

export class PostgresAdapter extends Adapter {
  override readonly defaultPort: number | undefined = 5432;

  /** @internal */
  override checkDriverOptions(settings: Settings, owner: string): DriverOptions {
    checkOptionRules(POSTGRES_RULES, settings, owner);
    checkOptionRules(POSTGRES_RULES, settings, owner, 'connectionString');
    return settings.driverOptions;
  }

  createDialect(): Dialect {
    return new PostgresDialect();
  }

  async open(settings: Settings): Promise<Connection> {
    const { Client } = await loadDriver('pg', () => import('pg'));
    const [, folder, socketPort] = /^(.*?)(?:\/\.s\.PGSQL\.(\d+))?$/.exec(settings.socket ?? '')!;
    const client = new Client({
      host: folder || settings.host,
      port: socketPort ? Number(socketPort) : settings.port,
      user: settings.username ?? process.env.PGUSER ?? process.env.USER ?? userInfo().username,
      password: settings.password,
      database: settings.dbname,
      ssl: settings.ssl,
      connectionTimeoutMillis: settings.connectTimeout,
      keepAlive: true,
      fallback_application_name: 'tenon',
      ...settings.driverOptions,
      pipeline: false,
    }) as PgClient;
    // Other code in the process may have set it in `pg.defaults`. Its timer would end a later statement.
    client.connectionParameters.query_timeout = false;
    if (settings.dbname !== undefined && client.database !== settings.dbname) {
      throw invalidConfig(
        `driverOptions lead to another database than ${quoted(settings.dbname)}. Name the database with Tenon's own \`url\` or \`dbname\`, and not with connectionString or database.`,
      );
    }
    try {
      await client.on('error', () => undefined).connect();
    } catch (error) {
      await closeSocket(wireOf(client).stream, () => void client.end());
      throw error;
    }

    const wireClient = new WireClient(client);
    const deadline = setTimeout(() => void wireClient.close(), settings.connectTimeout);
    try {
      const { rows } = await wireClient.ask((wire) => wire.query(SET_UP));
      const [pid, version, exact] = rows[0] as [string, string, string];
      if (exact !== 't') await wireClient.ask((wire) => wire.query(EXACT_OUTPUT));
      // A pooler makes up the process id that it tells its clients, and may take a prepared statement elsewhere.
      const behindPooler = Number(pid) !== client.processID;
      return new PostgresConnection(
        wireClient,
        { version },
        { searchPath: settings.searchPath, behindPooler },
        behindPooler ? 0 : settings.preparedStatements,
      );
    } catch (error) {
      await wireClient.close();
      throw error;
    } finally {
      clearTimeout(deadline);
    }
  }

  classify(error: unknown): Failure {
    const { code = '', message, detail = '', table, column, constraint } = error as DatabaseError;
    if (code.startsWith('22'))
      return { code: 'INVALID_VALUE', message: message.replace(VALUE_AT_FAULT, ''), table, column };
    if (UNTYPED_PARAMETER.includes(code)) {
      return { code: 'INVALID_QUERY', message: `${message}. Give the parameter a type, as in {n:int} or :name::text` };
    }
    const key = /^Key \("?([^,()"]+)"?\)=/.exec(detail)?.[1];
    return { code: CODES[code] ?? 'QUERY_FAILED', table, column: column ?? key, constraint };
  }
}
