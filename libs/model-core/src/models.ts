import { invalidConfig } from '@tenon/errors';
import { Slot } from '@tenon/scope';
import type { Scope } from '@tenon/tenancy';
import { definitionOf } from './definition/definition';
import type { ModelClass } from './definition/model-options';
import { Hooks } from './hooks';
import { KeyLoader } from './loading/key-loader';
import { Catalogue } from './mapping/catalogue';
import type { ModelHost } from './model-host';
import { hasEdits } from './records/changes';
import { stateOf } from './records/record-state';
import { giveToJson } from './records/serialize';
import { Repository } from './repository';
import { ResultCache } from './result-cache/result-cache';
import { Checkpoint, checkpointAround } from './rollback/checkpoint';
import { type Save, saveRecords } from './saving/save';
import { Session } from './session';

/** All that one ORM knows and does about models. */
export class Models {
  readonly hooks = new Hooks();
  readonly catalogue: Catalogue;
  readonly results: ResultCache;
  readonly keyLoader = new KeyLoader();
  /** The save whose hook is running. */
  readonly runningSave = new Slot<Save>();
  readonly #repositories = new Map<ModelClass, Repository<object>>();

  constructor(readonly host: ModelHost) {
    const { strategy } = host.options;
    if (strategy && typeof strategy.describe !== 'function')
      throw invalidConfig('metadata.strategy must have a describe(model, table) method.');
    this.results = new ResultCache(host, host.redis, host.options.resultCache);
    this.catalogue = new Catalogue(host.options, () => host.scopes.entry?.scope?.tenant.id);
    host.transactions.observe = (frame, failedTry) =>
      new Checkpoint(this.#sessionOf(frame.caller as Scope), frame, failedTry as Checkpoint | undefined);
  }

  /** The models that were listed, or have been asked for since. */
  get known(): ModelClass[] {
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

  session(): Session {
    return this.#sessionOf(this.host.scopes.require());
  }

  /** Outside any scope of a lone database, work on a record goes on where the record came from. */
  sessionFor(record: unknown): Session {
    const { scopes } = this.host;
    const own = scopes.lone && !scopes.entry?.scope ? stateOf(record)?.session : undefined;
    return own?.models === this ? own : this.session();
  }

  async saveScope(): Promise<void> {
    const session = this.session();
    for (const { retry } of session.checkpointsBeside(checkpointAround(session.frame))) retry.giveEditsBack();
    const edited = session.records.everything().filter((state) => state.status === 'saved' && hasEdits(state));
    await saveRecords(
      session,
      edited.map(({ record }) => record),
      true,
    );
  }

  clearScope(): void {
    this.session().records.clear();
  }

  #sessionOf(scope: Scope): Session {
    return (scope.session ??= new Session(this, scope)) as Session;
  }
}
