import type { Capabilities } from '../base/capabilities';
import type { Catalog } from '../base/catalog';
import type { Ddl } from '../base/ddl';
import { Dialect, type ServerInfo, type TransactionMode } from '../base/dialect';
import type { EngineTraits } from '../base/engine-traits';
import type { Explainer } from '../base/explainer';
import type { MigrationRules } from '../base/migration-rules';
import type { SchemaRules } from '../base/schema-rules';
import type { SqlCompiler } from '../base/sql-compiler';
import type { Provisioning } from '../base/tenant-sql';
import type { Engine, ValueType } from '../schema/schema-model';
import { jsonList } from '../sql/json-list';
import type { Parameter } from '../sql/nodes';
import type { Lexicon } from '../text/lexicon';
import type { TextEquality } from '../text/text-equality';
import { MysqlCatalog } from './catalog/mysql-catalog';
import { MysqlDdl } from './ddl/mysql-ddl';
import { MysqlMigrationRules } from './migrating/mysql-migration-rules';
import { mysqlTextEquality } from './mysql-collations';
import { MariadbCompiler } from './mysql-compiler';
import { MYSQL_EXPLAINER } from './mysql-explainer';
import { MYSQL_PROVISIONING } from './mysql-provisioning';
import { MysqlSchemaRules } from './mysql-schema-rules';
import { MYSQL_TRAITS } from './mysql-traits';
import { Mysql8Compiler } from './mysql8-compiler';
import { lexiconFor } from './syntax/mysql-lexicon';

/** Lists up to this length get a placeholder for each value, which the optimizer plans better than JSON_TABLE. */
const LONGEST_PLAIN_LIST = 8192;

/** MySQL 8 and MariaDB 10.6 or later. Which of the two it is comes from the server, not from the URL. */
export class MysqlDialect extends Dialect {
  readonly engine: Engine = 'mysql';
  /** @internal */
  readonly traits: EngineTraits = MYSQL_TRAITS;
  /** @internal */
  readonly schemaRules: SchemaRules = new MysqlSchemaRules();
  /** @internal */
  readonly explainer: Explainer = MYSQL_EXPLAINER;
  protected override readonly nameQuote: string = '`';
  /** @internal */
  override readonly doubleType: string = 'DOUBLE';
  /** @internal */
  override readonly assignsInOrder: boolean = true;
  override readonly defaultRow: string = '() VALUES ()';
  /** @internal */
  override readonly provisioning: Provisioning = MYSQL_PROVISIONING;
  #lexicon = lexiconFor('');

  get isMariadb(): boolean {
    return this.server?.version.includes('MariaDB') ?? false;
  }

  /** @internal MariaDB has had a UUID type since 10.7. */
  get hasUuidType(): boolean {
    return this.isMariadb && !/^(?:5\.5\.5-)?10\.[0-6]\./.test(this.server!.version);
  }

  /** @internal */
  override get product(): string {
    return this.isMariadb ? 'mariadb' : 'mysql';
  }

  get lexicon(): Lexicon {
    return this.#lexicon;
  }

  /** @internal */
  override setServer(server: ServerInfo): void {
    super.setServer(server);
    this.#lexicon = lexiconFor(server.settings?.sql_mode ?? '');
  }

  /** @internal */
  get catalog(): Catalog {
    return new MysqlCatalog(this);
  }

  /** @internal */
  get ddl(): Ddl {
    return new MysqlDdl(this);
  }

  /** @internal */
  get migrations(): MigrationRules {
    return new MysqlMigrationRules(this);
  }

  protected detectCapabilities(): Capabilities {
    return {
      returning: this.isMariadb,
      updateReturning: false,
      conflictTarget: false,
      transactionalDdl: false,
      errorsAbortTransaction: false,
      concurrentWriters: true,
      deferrableConstraints: false,
      rowLocks: true,
      exactDecimals: true,
      arrays: false,
      namespaces: 'database',
      nullsSortLast: false,
      maxParameters: 65_535,
    };
  }

  /** @internal */
  protected createCompiler(): SqlCompiler {
    return this.isMariadb ? new MariadbCompiler(this) : new Mysql8Compiler(this);
  }

  /** @internal MySQL treats a binary parameter as text, unless a cast or its context gives it a type. */
  override typedPlaceholder(placeholder: string, value: Parameter): string {
    return value instanceof Uint8Array && !this.isMariadb ? `CAST(${placeholder} AS BINARY)` : placeholder;
  }

  /** @internal To MySQL, text that is compared with JSON is a JSON string. MariaDB's JSON is text. */
  override jsonPlaceholder(placeholder: string): string {
    return this.isMariadb ? placeholder : `CAST(${placeholder} AS JSON)`;
  }

  override emptyList(negated: boolean): string {
    return `${negated ? 'NOT IN' : 'IN'} (SELECT NULL FROM DUAL WHERE 1 = 0)`;
  }

  /** @internal */
  textEquality(column: ValueType): TextEquality {
    return mysqlTextEquality(column);
  }

  /** @internal */
  packList(values: readonly Parameter[]): Parameter | undefined {
    return values.length > LONGEST_PLAIN_LIST ? jsonList(values) : undefined;
  }

  begin({ isolation, readOnly }: TransactionMode): string {
    const level = isolation ? `SET TRANSACTION ISOLATION LEVEL ${isolation.toUpperCase()}; ` : '';
    return `${level}START TRANSACTION${readOnly ? ' READ ONLY' : ''}`;
  }
}
