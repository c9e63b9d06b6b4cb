import type { ReadingOptions, Reply, Statement } from '@tenon/db-adapter';
import type { CompiledSql, Parameter, SchemaSnapshot } from '@tenon/dialect';
import { hasCode } from '@tenon/errors';
import type { Scope } from '@tenon/tenancy';
import type { Frame } from '@tenon/transaction-manager';
import type { Definition } from './definition/definition';
import type { RelatedLoader } from './loading/related-loader';
import type { Mapping } from './mapping/mapping';
import type { Mappings } from './mapping/mappings';
import type { Models } from './models';
import { EditTracer } from './records/edit-tracer';
import { IdentityMap } from './records/identity-map';
import { Journal } from './records/journal';
import type { RecordState } from './records/record-state';
import type { Checkpoint } from './rollback/checkpoint';
import type { HookWatch } from './saving/hook-watch';

export interface SendOptions extends ReadingOptions {
  /** It may write or lock. */
  readonly writes?: boolean | undefined;
  /** Nothing follows it that could fail, so it needs no transaction of its own. */
  readonly last?: boolean | undefined;
  /** Not even its reply can fail the work, so the commit may travel with it. */
  readonly concludes?: boolean | undefined;
  /** The reply's column types will be read. */
  readonly describe?: boolean | undefined;
}

const READ: SendOptions = {};
const WRITE: SendOptions = { writes: true };
const LAST_WRITE: SendOptions = { writes: true, last: true };
const LAST_INSERT: SendOptions = { ...LAST_WRITE, concludes: true };

/** The models' side of a scope: its records, and its way to the tenant's database. */
export class Session {
  readonly records = new IdentityMap();
  loader: RelatedLoader | undefined = undefined;
  /** One for each save whose hooks are running. */
  watches: Set<HookWatch> | undefined = undefined;
  /** One for each transaction or savepoint that the user has open in this scope. */
  readonly checkpoints = new Set<Checkpoint>();
  /** Present from when hooks and another transaction first run at once, until all transactions and hooks have ended. */
  tracer: EditTracer | undefined = undefined;
  /** The mappings over the tenant's schema, as last seen. */
  #overSchema: Mappings | undefined = undefined;

  constructor(
    readonly models: Models,
    readonly scope: Scope,
  ) {}

  get tenant(): string | undefined {
    return this.scope.route.tenant;
  }

  get inTransaction(): boolean {
    return this.models.host.transactions.transactionFor(this.scope.route) !== undefined;
  }

  /** The transaction or savepoint that a statement sent now would run in. */
  get frame(): Frame | undefined {
    return this.models.host.transactions.innermostFrameFor(this.scope.route);
  }

  /** Covers every model that this scope has used. */
  get mappings(): Mappings {
    return this.#overSchema ?? this.#family();
  }

  mayUseReplica({ primary }: Pick<SendOptions, 'primary'>): boolean {
    const { route, wrote } = this.scope;
    return route.server.replicas !== undefined && !wrote && !primary && this.frame === undefined;
  }

  /** The checkpoints of the scope's other open transactions. */
  checkpointsBeside(own: Checkpoint | undefined): Checkpoint[] {
    return this.checkpoints.size === 0 ? [] : [...this.checkpoints].filter(({ root }) => root !== own?.root);
  }

  /** Keeps a record that `create` has made, so that a rollback can put it back as it does loaded ones. */
  track(state: RecordState): void {
    this.records.addOther(state);
    this.noteLoaded(state);
  }

  /** Tells the save whose hook has loaded or created this record, if there is one. */
  noteLoaded(state: RecordState): void {
    if (this.watches?.size) this.models.runningSave.get()?.outermostWatch(this)?.include(state);
    this.tracer?.trace(state);
  }

  /** Call it whenever a transaction, or a save's hooks, have begun or ended. */
  updateTracing(): void {
    if (this.checkpoints.size === 0 && !this.watches?.size) {
      this.tracer?.stop();
      this.tracer = undefined;
    } else if ([...(this.watches ?? [])].some((watch) => watch.rivals.length > 0)) {
      this.tracer ??= new EditTracer((state, part, isCertain) =>
        this.models.runningSave.get()?.outermostWatch(this)?.noteTouched(state, part, isCertain),
      );
      for (const state of this.records.everything()) this.tracer.trace(state);
    }
  }

  /** Gives a promise only when the schema, or the server, has yet to be met. */
  mapping(definition: Definition): Mapping | Promise<Mapping> {
    const { route, tenant } = this.scope;
    const { catalogue, host } = this.models;
    if (!route.server.isReady) return route.server.meet(route).then(() => this.mapping(definition));
    if (!catalogue.needsSchema(definition)) return this.#family().of(definition);
    const snapshot = host.schemas.of(tenant);
    if (snapshot instanceof Promise)
      return snapshot.then((read) => (this.#overSchema = this.#family(read)).of(definition));
    return (this.#overSchema = this.#family(snapshot)).of(definition);
  }

  /** Runs `work`; and if the schema turns out to have changed under it, runs it once more where that is safe. */
  async use<T>(definition: Definition, work: (mapping: Mapping) => T | Promise<T>): Promise<T> {
    let used: SchemaSnapshot | undefined;
    try {
      const found = this.mapping(definition);
      const mapping = found instanceof Promise ? await found : found;
      used = mapping.family.snapshot;
      return await work(mapping);
    } catch (error) {
      used ??= this.#overSchema?.snapshot;
      if (!used || !hasCode(error, 'UNKNOWN_COLUMN', 'UNKNOWN_TABLE')) throw error;
      const changed = await this.models.host.schemas.recheck(this.scope.tenant, used);
      const spoiled =
        error.cause !== undefined && this.inTransaction && this.mappings.dialect.capabilities.errorsAbortTransaction;
      if (!changed || spoiled) throw error;
    }
    return work(await this.mapping(definition));
  }

  /** Runs `work` all or nothing. If it is rolled back, now or with a transaction around it, so is the journal. */
  atomically<T>(work: (journal: Journal) => Promise<T>): Promise<T> {
    return this.models.host.transactions.atomically(this.scope, (frame) => work(new Journal(frame.onRollback)));
  }

  /** Every statement that changes a model's rows goes through here, or through `insert`. */
  write(mapping: Mapping, plan: CompiledSql, slots: readonly Parameter[] | undefined, last: boolean): Promise<Reply> {
    return this.models.results.afterWrite(this.scope, mapping, this.send(plan, slots, last ? LAST_WRITE : WRITE));
  }

  /** As `write`, for a statement whose reply is taken as it comes. That of an UPDATE may show a record to be stale. */
  insert(mapping: Mapping, plan: CompiledSql, slots: readonly Parameter[], last: boolean): Promise<Reply> {
    return this.models.results.afterWrite(this.scope, mapping, this.send(plan, slots, last ? LAST_INSERT : WRITE));
  }

  send(plan: CompiledSql, slots?: readonly Parameter[], options = READ): Promise<Reply> {
    return this.models.host.transactions.run(this.scope, this.statement(plan, slots, options), options.last);
  }

  statement(
    plan: CompiledSql,
    slots: readonly Parameter[] | undefined,
    { writes = false, concludes, describe, primary, timeout, signal }: SendOptions,
  ): Statement {
    const { route, tenant } = this.scope;
    if (tenant.shared) this.mappings.checkTenantId(route.tenant!);
    return {
      sql: plan.text(route.qualifier),
      params: plan.bind(slots, route.tenant),
      raw: false,
      writes,
      concludes,
      describe,
      primary,
      timeout,
      signal,
    };
  }

  /** Runs the user's code, such as a hook, where its own calls find this scope. */
  within<T>(fn: () => T): T {
    return this.models.host.scopes.within(this.scope, fn);
  }

  #family(snapshot?: SchemaSnapshot): Mappings {
    const { route, tenant } = this.scope;
    return this.models.catalogue.mappings(route.server.dialect, tenant.shared, snapshot);
  }
}
