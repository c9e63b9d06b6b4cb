import type { ReadingOptions, Reply, Statement } from '@tenon/db-adapter';
import type { CompiledSql, Dialect, Parameter, SchemaSnapshot } from '@tenon/dialect';
import { hasCode } from '@tenon/errors';
import type { MappingRegistry, Definition, Mapping, Mappings, ModelClass } from '@tenon/model-mapping';
import type { Scope } from '@tenon/tenancy';
import type { Frame } from '@tenon/transaction-manager';
import type { ReadOptions } from '../inputs/read-options';
import { checkTenant } from '../records/attach-to-unit';
import { Journal } from '../records/journal';
import { type RecordOwner, UnitOfWork } from '../records/unit-of-work';
import type { CachedRead, ResultCache } from '../result-cache/result-cache';
import type { Hooks } from './hooks';
import type { ModelHost, ModelSettings } from './model-host';

export interface SendOptions extends ReadingOptions {
  /** It may write or lock. */
  readonly writes?: boolean | undefined;
  /** It is the last step that can fail, so if it is also the first, it needs no transaction. */
  readonly last?: boolean | undefined;
  /** No reply to it can make the call fail, so COMMIT may be pipelined with it. */
  readonly endsTransaction?: boolean | undefined;
  /** The reply's column types will be read. */
  readonly describe?: boolean | undefined;
}

const READ: SendOptions = {};
const WRITE: SendOptions = { writes: true };
const LAST_WRITE: SendOptions = { writes: true, last: true };
const LAST_INSERT: SendOptions = { ...LAST_WRITE, endsTransaction: true };

/** What all the sessions of one ORM share. */
export interface ModelServices extends RecordOwner, ModelHost {
  readonly settings: ModelSettings;
  readonly mappingRegistry: MappingRegistry;
  readonly hooks: Hooks;
  readonly results: ResultCache;
  /** The models that were listed, or have been asked for since. */
  readonly knownModels: () => ModelClass[];
}

/** The models' way to one scope's database: it finds their mappings there, and sends their statements. */
export class ModelSession {
  readonly unit: UnitOfWork;
  /** The mappings over the tenant's schema, as last seen. */
  #lastMappings: Mappings | undefined = undefined;

  constructor(
    readonly services: ModelServices,
    readonly scope: Scope,
  ) {
    this.unit = new UnitOfWork(services, scope);
  }

  get tenant(): string | undefined {
    return this.scope.route.tenant;
  }

  get inTransaction(): boolean {
    return this.services.transactions.transactionFor(this.scope.route) !== undefined;
  }

  /** The transaction or savepoint that a statement sent now would run in. */
  get frame(): Frame | undefined {
    return this.services.transactions.innermostFrameFor(this.scope.route);
  }

  /** The mappings over the schema that this scope saw last. */
  get mappings(): Mappings {
    return this.#lastMappings ?? this.#mappingsFor();
  }

  mayUseReplica({ primary }: Pick<SendOptions, 'primary'>): boolean {
    const { route, wrote } = this.scope;
    return route.server.replicas !== undefined && !wrote && !primary && this.frame === undefined;
  }

  /** Gives a promise only if it has to connect to the server, or read the schema, first. */
  mapping(definition: Definition): Mapping | Promise<Mapping> {
    const { route, tenant } = this.scope;
    const { mappingRegistry, schemas } = this.services;
    if (!route.server.isReady) return route.server.handshake(route).then(() => this.mapping(definition));
    if (!mappingRegistry.needsSchema(definition)) return this.#mappingsFor().of(definition);
    const snapshot = schemas.of(tenant);
    if (snapshot instanceof Promise)
      return snapshot.then((read) => (this.#lastMappings = this.#mappingsFor(read)).of(definition));
    return (this.#lastMappings = this.#mappingsFor(snapshot)).of(definition);
  }

  /** Runs `work`; and if the schema turns out to have changed under it, runs it once more where that is safe. */
  async use<T>(definition: Definition, work: (mapping: Mapping) => T | Promise<T>): Promise<T> {
    let used: SchemaSnapshot | undefined;
    try {
      const found = this.mapping(definition);
      const mapping = found instanceof Promise ? await found : found;
      used = mapping.mappings.snapshot;
      return await work(mapping);
    } catch (error) {
      used ??= this.#lastMappings?.snapshot;
      if (!used || !hasCode(error, 'UNKNOWN_COLUMN', 'UNKNOWN_TABLE')) throw error;
      const changed = await this.services.schemas.recheck(this.scope.tenant, used);
      const isAborted =
        error.cause !== undefined && this.inTransaction && this.mappings.dialect.capabilities.errorsAbortTransaction;
      if (!changed || isAborted) throw error;
    }
    return work(await this.mapping(definition));
  }

  /** Runs `work` all or nothing. If it is rolled back, now or with a transaction around it, so is the journal. */
  atomically<T>(work: (journal: Journal) => Promise<T>): Promise<T> {
    return this.services.transactions.atomically(this.scope, (frame) => work(new Journal(frame.onRollback)));
  }

  /** Every statement that changes a model's rows goes through here, or through `insert`. */
  write(mapping: Mapping, plan: CompiledSql, slots: readonly Parameter[] | undefined, last: boolean): Promise<Reply> {
    return this.services.results.afterWrite(this.scope, mapping, this.send(plan, slots, last ? LAST_WRITE : WRITE));
  }

  /** As `write`, but COMMIT may be pipelined. An UPDATE cannot do that, since its row count may show a stale record. */
  insert(mapping: Mapping, plan: CompiledSql, slots: readonly Parameter[], last: boolean): Promise<Reply> {
    return this.services.results.afterWrite(this.scope, mapping, this.send(plan, slots, last ? LAST_INSERT : WRITE));
  }

  send(plan: CompiledSql, slots?: readonly Parameter[], options = READ): Promise<Reply> {
    return this.services.transactions.run(this.scope, this.statement(plan, slots, options), options.last);
  }

  /** The rows of a read that asked to be cached. */
  cachedRows(plan: CompiledSql, options: ReadOptions, read: CachedRead): Promise<unknown[][]> {
    const statement = this.statement(plan, undefined, { timeout: options.timeout, signal: options.signal });
    return this.services.results.rows(this.scope, statement, options, read);
  }

  statement(
    plan: CompiledSql,
    slots: readonly Parameter[] | undefined,
    { writes = false, endsTransaction, describe, primary, timeout, signal }: SendOptions,
  ): Statement {
    const { route, tenant } = this.scope;
    if (tenant.shared) this.mappings.checkTenantId(route.tenant!);
    return {
      sql: plan.text(route.qualifier),
      params: plan.bind(slots, route.tenant),
      raw: false,
      writes,
      endsTransaction,
      describe,
      primary,
      timeout,
      signal,
    };
  }

  /** Throws unless this scope may send SQL that cannot be confined to its tenant. Gives the dialect to write it in. */
  allowRawSql(): Dialect {
    this.services.allowRawSql(this.scope);
    return this.scope.route.server.dialect;
  }

  /** Throws if a record belongs to another tenant. */
  checkTenant(record: unknown): void {
    checkTenant(record, this.unit);
  }

  /** Runs the user's code, such as a hook, where its own calls find this scope. */
  within<T>(fn: () => T): T {
    return this.services.scopes.within(this.scope, fn);
  }

  #mappingsFor(snapshot?: SchemaSnapshot): Mappings {
    const { route, tenant } = this.scope;
    return this.services.mappingRegistry.mappings(route.server.dialect, tenant.shared, snapshot);
  }
}

/** Gives the session that a call is to run in. */
export interface SessionSource {
  session(definition?: Definition): ModelSession;
}
