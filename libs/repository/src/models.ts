import { invalidConfig } from '@tenon/errors';
import {
  Checkpoint,
  checkpointAround,
  giveToJson,
  hasEdits,
  Hooks,
  type ModelHost,
  type ModelServices,
  ModelSession,
  type ModelSettings,
  ResultCache,
  type RunningSave,
  saveRecords,
  stateOf,
} from '@tenon/model-core';
import { type Definition, definitionOf, MappingRegistry, type ModelClass } from '@tenon/model-mapping';
import type { RedisLink } from '@tenon/redis';
import { Slot } from '@tenon/scope';
import type { Scope } from '@tenon/tenancy';
import { Repository } from './repository';
import { scopeOfModel } from './scope-of-model';

/** One ORM's repositories, and the services that its model sessions share. */
export class Models implements ModelServices {
  readonly scopes: ModelHost['scopes'];
  readonly transactions: ModelHost['transactions'];
  readonly schemas: ModelHost['schemas'];
  readonly allowRawSql: ModelHost['allowRawSql'];
  readonly routeModel: ModelHost['routeModel'];
  readonly settings: ModelSettings;
  readonly hooks = new Hooks();
  readonly mappingRegistry: MappingRegistry;
  readonly results: ResultCache;
  readonly runningSave = new Slot<RunningSave>();
  readonly #repositories = new Map<ModelClass, Repository<object>>();

  constructor(host: ModelHost, redis: RedisLink | undefined) {
    const { scopes, transactions, settings } = host;
    if (settings.strategy && typeof settings.strategy.describe !== 'function')
      throw invalidConfig('metadata.strategy must have a describe(model, table) method.');
    this.scopes = scopes;
    this.transactions = transactions;
    this.schemas = host.schemas;
    this.allowRawSql = host.allowRawSql;
    this.routeModel = host.routeModel;
    this.settings = settings;
    this.results = new ResultCache(host, redis, settings.resultCache);
    this.mappingRegistry = new MappingRegistry(settings, () => scopes.entry?.scope?.tenant.id);
    transactions.observe = (frame, failedTry) =>
      new Checkpoint(this.#sessionOf(frame.caller as Scope).unit, frame, failedTry as Checkpoint | undefined);
  }

  knownModels(): ModelClass[] {
    return [...this.#repositories.keys()];
  }

  repository<T extends object>(model: ModelClass<T>): Repository<T> {
    let repository = this.#repositories.get(model);
    if (!repository) {
      giveToJson(definitionOf(model).model);
      this.#repositories.set(model, (repository = new Repository<object>({ models: this, model } as never)));
    }
    return repository as Repository<T>;
  }

  /** The session for the database that holds this model's rows, or without a model, the current scope's own. */
  session(definition?: Definition): ModelSession {
    const scope = this.scopes.require();
    return this.#sessionOf(definition && this.routeModel ? scopeOfModel(this.routeModel, definition, scope) : scope);
  }

  /** As `session`. But in an ORM without tenants, a call made outside any scope uses the record's own scope. */
  sessionFor(definition: Definition, record: unknown): ModelSession {
    const { scopes } = this;
    const own = scopes.lone && !scopes.entry?.scope ? stateOf(record)?.unit : undefined;
    return own?.owner === this ? this.#sessionOf(own.scope) : this.session(definition);
  }

  async saveScope(): Promise<void> {
    const session = this.session();
    for (const { retry } of session.unit.concurrentCheckpoints(checkpointAround(session.frame)))
      retry.restoreSetAsideEdits();
    const edited = session.unit.records.everything().filter((state) => state.status === 'saved' && hasEdits(state));
    await saveRecords(
      session,
      edited.map(({ record }) => record),
      true,
    );
  }

  clearScope(): void {
    this.session().unit.records.clear();
  }

  #sessionOf(scope: Scope): ModelSession {
    return (scope.session ??= new ModelSession(this, scope)) as ModelSession;
  }
}
