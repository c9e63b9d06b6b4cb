import type { Capabilities } from '../base/capabilities';
import type { Catalog } from '../base/catalog';
import type { Ddl } from '../base/ddl';
import { Dialect, type TransactionMode } from '../base/dialect';
import type { EngineTraits } from '../base/engine-traits';
import type { Explainer } from '../base/explainer';
import type { MigrationRules } from '../base/migration-rules';
import type { SchemaRules } from '../base/schema-rules';
import type { SqlCompiler } from '../base/sql-compiler';
import type { Provisioning, RowSecurity } from '../base/tenant-sql';
import type { ColumnType, Engine, ValueType } from '../schema/schema-model';
import type { Parameter } from '../sql/nodes';
import type { Lexicon } from '../text/lexicon';
import type { TextEquality } from '../text/text-equality';
import { PostgresCatalog } from './catalog/postgres-catalog';
import { PostgresDdl } from './ddl/postgres-ddl';
import { PostgresMigrationRules } from './migrating/postgres-migration-rules';
import { postgresTextEquality } from './postgres-collations';
import { PostgresCompiler } from './postgres-compiler';
import { POSTGRES_EXPLAINER } from './postgres-explainer';
import { PostgresSchemaRules } from './postgres-schema-rules';
import { POSTGRES_TRAITS } from './postgres-traits';
import { POSTGRES_LEXICON } from './syntax/postgres-lexicon';
import { POSTGRES_PROVISIONING } from './tenancy/postgres-provisioning';
import { POSTGRES_ROW_SECURITY } from './tenancy/postgres-row-security';

// These types have no lengths, because an explicit cast to varchar(n) truncates a long value instead of rejecting it.
const ARRAY_TYPES: Partial<Record<ColumnType, string>> = {
  boolean: 'bool[]',
  smallint: 'int2[]',
  integer: 'int4[]',
  bigint: 'int8[]',
  decimal: 'numeric[]',
  float: 'float4[]',
  double: 'float8[]',
  char: 'text[]',
  varchar: 'text[]',
  text: 'text[]',
  uuid: 'uuid[]',
  date: 'date[]',
  json: 'json[]',
  binary: 'bytea[]',
};

export class PostgresDialect extends Dialect {
  readonly engine: Engine = 'postgres';
  /** @internal */
  readonly traits: EngineTraits = POSTGRES_TRAITS;
  /** @internal */
  readonly schemaRules: SchemaRules = new PostgresSchemaRules();
  /** @internal */
  readonly explainer: Explainer = POSTGRES_EXPLAINER;
  /** @internal */
  override readonly utcSuffix: string = '+00';
  /** @internal */
  override readonly deferConstraints: string | undefined = 'SET CONSTRAINTS ALL DEFERRED';
  /** @internal */
  override readonly provisioning: Provisioning = POSTGRES_PROVISIONING;
  /** @internal */
  override readonly rowSecurity: RowSecurity = POSTGRES_ROW_SECURITY;

  /** @internal */
  override get product(): string {
    return 'postgresql';
  }

  get lexicon(): Lexicon {
    return POSTGRES_LEXICON;
  }

  /** @internal */
  get catalog(): Catalog {
    return new PostgresCatalog();
  }

  /** @internal */
  get ddl(): Ddl {
    return new PostgresDdl(this);
  }

  /** @internal */
  get migrations(): MigrationRules {
    return new PostgresMigrationRules(this);
  }

  protected detectCapabilities(): Capabilities {
    return {
      returning: true,
      updateReturning: true,
      conflictTarget: true,
      transactionalDdl: true,
      errorsAbortTransaction: true,
      concurrentWriters: true,
      deferrableConstraints: true,
      rowLocks: true,
      exactDecimals: true,
      arrays: true,
      namespaces: 'schema',
      nullsSortLast: true,
      maxParameters: 65_535,
    };
  }

  /** @internal */
  protected createCompiler(): SqlCompiler {
    return new PostgresCompiler(this);
  }

  override placeholder(position: number): string {
    return `$${position}`;
  }

  /** @internal */
  override typedPlaceholder(placeholder: string, value: Parameter): string {
    const type = typeOfValue(value);
    return type ? `CAST(${placeholder} AS ${type})` : placeholder;
  }

  // PostgreSQL would type the NULL in an empty subquery as text, which cannot be compared with other types.
  override emptyList(negated: boolean): string {
    return negated ? "<> ALL('{}')" : "= ANY('{}')";
  }

  /** @internal */
  textEquality(column: ValueType): TextEquality {
    return postgresTextEquality(column);
  }

  /** @internal */
  packList(values: readonly Parameter[], of: ValueType): Parameter | undefined {
    return of.type === 'array' ? undefined : values;
  }

  /** @internal */
  override arrayTypeOf({ type, withTimeZone }: ValueType): string | undefined {
    if (type === 'timestamp' || type === 'time') return `${type}${withTimeZone ? 'tz' : ''}[]`;
    return ARRAY_TYPES[type];
  }

  begin({ isolation, readOnly }: TransactionMode): string {
    return `BEGIN${isolation ? ` ISOLATION LEVEL ${isolation.toUpperCase()}` : ''}${readOnly ? ' READ ONLY' : ''}`;
  }
}

// Text stays untyped, so that it can still be a uuid, a date or an enum member.
function typeOfValue(value: Parameter): string | undefined {
  if (typeof value === 'boolean') return 'bool';
  if (typeof value === 'bigint') return 'int8';
  if (typeof value !== 'number') return Buffer.isBuffer(value) ? 'bytea' : undefined;
  if (!Number.isSafeInteger(value)) return 'float8';
  return (value | 0) === value ? 'int4' : 'int8';
}
