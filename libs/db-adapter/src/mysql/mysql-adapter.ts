import { type Dialect, MysqlDialect, type Parameter } from '@tenon/dialect';
import { invalidConfig, messageOf } from '@tenon/errors';
import type { ConnectionOptions } from 'mysql2';
import { Adapter, type Connection, type Failure, type Request } from '../base/adapter';
import { checkOptionRules, type DriverOptions } from '../base/driver-options';
import { loadDriver } from '../base/load-driver';
import type { Settings } from '../base/options';
import { noSuchNumber } from '../values/numbers';
import { logIn } from './log-in';
import { type MysqlClient, MysqlConnection } from './mysql-connection';
import { classifyMysqlError } from './mysql-failures';
import { MYSQL_RULES, MYSQL_URI_RULES } from './option-rules';

/** What keeps values exact. These are not the user's to change. */
const EXACT: ConnectionOptions = {
  rowsAsArray: true,
  supportBigNumbers: true,
  bigNumberStrings: false,
  decimalNumbers: false,
  dateStrings: true,
  jsonStrings: true,
  multipleStatements: true,
  namedPlaceholders: false,
};

export class MysqlAdapter extends Adapter {
  override readonly defaultPort: number | undefined = 3306;
  #lastAside: Promise<unknown> = Promise.resolve();

  /** @internal */
  override checkDriverOptions(settings: Settings, owner: string): DriverOptions {
    checkOptionRules(MYSQL_RULES, settings, owner);
    checkOptionRules(MYSQL_URI_RULES, settings, owner, 'uri');
    return settings.driverOptions;
  }

  createDialect(): Dialect {
    return new MysqlDialect();
  }

  async open(settings: Settings): Promise<Connection> {
    const mysql = await loadDriver('mysql2', () => import('mysql2'));
    const options = optionsFor(settings);
    const openClient = (): Promise<MysqlClient> => {
      try {
        return logIn(mysql.createConnection(options) as MysqlClient, settings);
      } catch (cause) {
        throw invalidConfig(`mysql2 refuses its options: ${messageOf(cause)}. Check charset, ssl and driverOptions.`, {
          cause,
        });
      }
    };
    // mysql2 binds a number as a double and a bigint as text, and the server then compares both as doubles.
    const { LONGLONG } = mysql.TypedParameter;
    const bind = (value: Parameter): unknown => {
      if (typeof value === 'number' && !Number.isFinite(value)) throw noSuchNumber();
      if (typeof value === 'number') return Number.isSafeInteger(value) ? LONGLONG(value) : value;
      if (typeof value !== 'bigint') return value;
      if (BigInt.asIntN(64, value) === value) return LONGLONG(value);
      return BigInt.asUintN(64, value) === value ? LONGLONG.unsigned(value) : String(value);
    };

    const setUp = {
      database: settings.dbname,
      cacheSize: settings.preparedStatements,
      bind,
      openAnother: openClient,
      inTurn: this.#inTurn,
    };
    const connection = new MysqlConnection(await openClient(), setUp);
    const deadline = setTimeout(() => void connection.close(), settings.connectTimeout);
    try {
      await connection.readServer("SET time_zone = '+00:00', autocommit = 1");
      return connection;
    } catch (error) {
      await connection.close();
      throw error;
    } finally {
      clearTimeout(deadline);
    }
  }

  classify(error: unknown, { sql }: Request): Failure {
    return classifyMysqlError(error, sql);
  }

  readonly #inTurn = (work: () => Promise<void>): Promise<void> => (this.#lastAside = this.#lastAside.then(work, work));
}

function optionsFor({ ssl, charset = 'utf8', ...settings }: Settings): ConnectionOptions {
  const tls = ssl === true ? {} : ssl || undefined;
  return {
    host: settings.host,
    port: settings.port,
    socketPath: settings.socket,
    user: settings.username,
    password: settings.password,
    database: settings.dbname,
    // What MySQL calls utf8 cannot hold an emoji, and nobody who writes it means that.
    charset: /^utf-?8$/i.test(charset) ? 'utf8mb4' : charset,
    ssl:
      tls &&
      ({ rejectUnauthorized: true, verifyIdentity: !tls.checkServerIdentity, ...tls } as ConnectionOptions['ssl']),
    connectTimeout: settings.connectTimeout,
    ...settings.driverOptions,
    ...EXACT,
  };
}
