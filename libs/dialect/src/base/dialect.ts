import { invalidQuery, kindOf, quoted } from '@tenon/errors';
import type { Engine, ValueType } from '../schema/schema-model';
import type { CompiledSql } from '../sql/compiled-sql';
import { CustomFunction, type FunctionOptions, type FunctionRenderer } from '../sql/custom-function';
import type { Parameter, StatementNode } from '../sql/nodes';
import type { Lexicon } from '../text/lexicon';
import type { TextEquality } from '../text/text-equality';
import type { Capabilities } from './capabilities';
import type { Catalog } from './catalog';
import type { Ddl } from './ddl';
import type { EngineTraits } from './engine-traits';
import type { Explainer } from './explainer';
import type { MigrationRules } from './migration-rules';
import type { SchemaRules } from './schema-rules';
import type { SqlCompiler } from './sql-compiler';
import type { Provisioning, RowSecurity } from './tenant-sql';

export type IsolationLevel = 'read uncommitted' | 'read committed' | 'repeatable read' | 'serializable';

export interface TransactionMode {
  isolation?: IsolationLevel | undefined;
  readOnly?: boolean | undefined;
}

/** What a driver learns about the server when it connects. */
export interface ServerInfo {
  readonly version: string;
  readonly settings?: Readonly<Record<string, string>>;
}

export interface DialectOptions {
  /** Overrides what the dialect assumes or detects. */
  capabilities?: Partial<Capabilities>;
}

/** How one server speaks SQL. It produces and reads text, and does no I/O. */
export abstract class Dialect {
  abstract readonly engine: Engine;
  /** @internal */
  abstract readonly traits: EngineTraits;
  /** @internal */
  abstract readonly schemaRules: SchemaRules;
  /** @internal */
  abstract readonly explainer: Explainer;
  /** Unknown until the first connection is open. */
  protected server: ServerInfo | undefined;
  readonly #overrides: Partial<Capabilities> | undefined;
  readonly #functions = new Map<string, CustomFunction>();
  #capabilities: Capabilities | undefined;

  constructor(options: DialectOptions = {}) {
    this.#overrides = options.capabilities;
  }

  get capabilities(): Capabilities {
    return (this.#capabilities ??= { ...this.detectCapabilities(), ...this.#overrides });
  }

  /** @internal What OpenTelemetry calls the server's software. */
  get product(): string {
    return this.engine;
  }

  abstract get lexicon(): Lexicon;

  /** @internal */
  abstract get catalog(): Catalog;

  /** @internal */
  abstract get ddl(): Ddl;

  /** @internal */
  abstract get migrations(): MigrationRules;

  protected abstract detectCapabilities(): Capabilities;

  /** @internal */
  protected abstract createCompiler(): SqlCompiler;

  /** @internal Called with the server's first connection, before any statement is compiled. */
  setServer(server: ServerInfo): void {
    this.server = server;
    this.#capabilities = undefined;
  }

  /** @internal */
  compile(statement: StatementNode): CompiledSql {
    return this.createCompiler().compile(statement);
  }

  /** Lets model queries and the query builder call `name`, in any case. `render` writes the call from its arguments. */
  registerFunction(name: string, render: FunctionRenderer, options?: FunctionOptions): this {
    const added = new CustomFunction(name, render, options);
    this.#functions.set(added.name, added);
    return this;
  }

  /** @internal The registered functions, by their names in capitals. */
  get functions(): ReadonlyMap<string, CustomFunction> {
    return this.#functions;
  }

  /** @internal In an UPDATE, each assignment sees the values that those before it have set. */
  readonly assignsInOrder: boolean = false;

  /** @internal A time is stored in the form that its writer gave it, so one column may hold several forms. */
  readonly storesTimesAsGiven: boolean = false;

  protected readonly nameQuote: string = '"';

  quote(name: string): string {
    if (typeof name !== 'string') throw invalidQuery(`A name must be a string, not ${kindOf(name)}.`);
    if (name === '' || name.includes('\0')) throw invalidQuery(`${quoted(name)} cannot name a table or a column.`);
    const mark = this.nameQuote;
    return mark + name.replaceAll(mark, mark + mark) + mark;
  }

  /** @internal What goes before a table's name to place it in `namespace`. */
  qualifier(namespace: string | undefined): string {
    return namespace === undefined ? '' : `${this.quote(namespace)}.`;
  }

  /** @param _position Counted from 1. */
  placeholder(_position: number): string {
    return '?';
  }

  /** @internal Tells the server the type of a typed placeholder, on an engine that would not learn it from the value. */
  typedPlaceholder(placeholder: string, _value: Parameter): string {
    return placeholder;
  }

  /** @internal The place of a document's text, to be compared with a JSON column. */
  jsonPlaceholder(placeholder: string): string {
    return placeholder;
  }

  /** @internal What a CAST calls a double. */
  readonly doubleType: string = 'DOUBLE PRECISION';

  /** What follows the table's name in an INSERT that gives no column a value. */
  readonly defaultRow: string = 'DEFAULT VALUES';

  /** What stands for `IN ()` or `NOT IN ()`. */
  emptyList(negated: boolean): string {
    return `${negated ? 'NOT IN' : 'IN'} (SELECT NULL WHERE 1 = 0)`;
  }

  /** @internal Which texts are equal in this column, going by its type and collation as the catalog gave them. */
  abstract textEquality(column: ValueType): TextEquality;

  /** @internal A list as one parameter, for an `inPacked` node; or `undefined` when a placeholder for each value is better. */
  abstract packList(values: readonly Parameter[], of: ValueType): Parameter | undefined;

  /** @internal The array type that carries a column's values in a `columnArrays` insert, if there is one. */
  arrayTypeOf(_column: ValueType): string | undefined {
    return undefined;
  }

  /** @internal Follows the UTC date and time in a bound timestamp. */
  readonly utcSuffix: string = '';

  abstract begin(mode: TransactionMode): string;

  /** Undoes whatever `begin` set that would outlive the transaction. */
  afterTransaction(_mode: TransactionMode): string | undefined {
    return undefined;
  }

  /** @internal */
  readonly provisioning: Provisioning | undefined = undefined;

  /** @internal */
  readonly rowSecurity: RowSecurity | undefined = undefined;

  /** @internal Puts off the check of deferrable foreign keys until the commit. */
  readonly deferConstraints: string | undefined = undefined;
}
