import type { Capabilities } from '../base/capabilities';
import type { Catalog } from '../base/catalog';
import type { Ddl } from '../base/ddl';
import { Dialect, type TransactionMode } from '../base/dialect';
import type { EngineTraits } from '../base/engine-traits';
import type { Explainer } from '../base/explainer';
import type { MigrationRules } from '../base/migration-rules';
import type { SchemaRules } from '../base/schema-rules';
import type { SqlCompiler } from '../base/sql-compiler';
import type { Engine, ValueType } from '../schema/schema-model';
import { jsonList } from '../sql/json-list';
import type { Parameter } from '../sql/nodes';
import type { Lexicon } from '../text/lexicon';
import type { TextEquality } from '../text/text-equality';
import { SqliteCatalog } from './catalog/sqlite-catalog';
import { SqliteDdl } from './ddl/sqlite-ddl';
import { SqliteMigrationRules } from './migrating/sqlite-migration-rules';
import { sqliteTextEquality } from './sqlite-collations';
import { SQLITE_EXPLAINER } from './sqlite-explainer';
import { SqliteSchemaRules } from './sqlite-schema-rules';
import { SqliteTimeCompiler } from './sqlite-time-compiler';
import { SQLITE_TRAITS } from './sqlite-traits';
import { SQLITE_LEXICON } from './syntax/sqlite-lexicon';

export class SqliteDialect extends Dialect {
  readonly engine: Engine = 'sqlite';
  /** @internal */
  readonly traits: EngineTraits = SQLITE_TRAITS;
  /** @internal */
  readonly schemaRules: SchemaRules = new SqliteSchemaRules();
  /** @internal */
  readonly explainer: Explainer = SQLITE_EXPLAINER;
  /** @internal */
  override readonly deferConstraints: string | undefined = 'PRAGMA defer_foreign_keys = ON';
  /** @internal */
  override readonly storesTimesAsGiven: boolean = true;

  get lexicon(): Lexicon {
    return SQLITE_LEXICON;
  }

  /** @internal */
  get catalog(): Catalog {
    return new SqliteCatalog(this);
  }

  /** @internal */
  get ddl(): Ddl {
    return new SqliteDdl(this);
  }

  /** @internal */
  get migrations(): MigrationRules {
    return new SqliteMigrationRules(this);
  }

  protected detectCapabilities(): Capabilities {
    return {
      returning: true,
      updateReturning: true,
      conflictTarget: true,
      transactionalDdl: true,
      errorsAbortTransaction: false,
      concurrentWriters: false,
      deferrableConstraints: true,
      rowLocks: false,
      exactDecimals: false,
      arrays: false,
      namespaces: 'none',
      nullsSortLast: false,
      maxParameters: 32_766,
    };
  }

  /** @internal */
  protected createCompiler(): SqlCompiler {
    return new SqliteTimeCompiler(this, this.server?.settings?.timeFunctions === 'on');
  }

  /** @internal */
  textEquality(column: ValueType): TextEquality {
    return sqliteTextEquality(column);
  }

  /** @internal */
  packList(values: readonly Parameter[]): Parameter | undefined {
    return jsonList(values);
  }

  /**
   * Every SQLite transaction is serializable, which satisfies any level. One that may write takes the write lock at
   * once: taken later, it fails without waiting if another connection has written in between.
   */
  begin({ readOnly }: TransactionMode): string {
    return readOnly ? 'PRAGMA query_only = ON; BEGIN' : 'BEGIN IMMEDIATE';
  }

  override afterTransaction({ readOnly }: TransactionMode): string | undefined {
    return readOnly ? 'PRAGMA query_only = OFF' : undefined;
  }
}
