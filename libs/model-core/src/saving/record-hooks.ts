import { type ValidationIssue, warn } from '@tenon/errors';
import type { Changes } from '../records/changes';
import type { RecordState } from '../records/record-state';
import { AFTER_SAVE_HOOKS, BEFORE_SAVE_HOOKS, type HookEvent, type HookName } from '../session/hooks';
import type { ModelSession } from '../session/model-session';
import { validationFailed } from '../writing/row-checks';
import { checkWrite } from './check-write';
import type { Write } from './plan';
import { hasRules, issuesFromHook, Rules } from './rules';

/** What was done to one record. */
export interface Outcome {
  readonly state: RecordState;
  readonly action: 'create' | 'update' | 'delete';
  readonly changes?: Changes<object> | undefined;
}

const AFTER: Readonly<Record<Outcome['action'], readonly HookName[]>> = {
  create: ['afterCreate', 'afterSave'],
  update: ['afterUpdate', 'afterSave'],
  delete: ['afterDelete'],
};

const WITH_CHANGES: readonly HookName[] = [...AFTER_SAVE_HOOKS, 'afterCommit'];

/** Calls the hooks of the records that a save writes, each in its turn. */
export class RecordHooks {
  constructor(private readonly session: ModelSession) {}

  has(state: RecordState, names: readonly HookName[]): boolean {
    return this.session.services.hooks.has(state.mapping!.definition, names);
  }

  /** Whether any of the user's code is to run before the record is written. */
  hasBeforeHooks({ state }: Write): boolean {
    return this.has(state, BEFORE_SAVE_HOOKS) || hasRules(state.mapping!);
  }

  hasAfterHooks({ state, action }: Outcome): boolean {
    return this.has(state, AFTER[action]);
  }

  needsChanges(state: RecordState): boolean {
    return this.has(state, WITH_CHANGES);
  }

  /** Once one record has failed, the rest are only validated, so that the error lists every fault. */
  async before(writes: readonly Write[]): Promise<void> {
    const rules = new Rules(this.session);
    const issues: ValidationIssue[] = [];
    for (const write of writes) {
      const { state } = write;
      const action = write.isNew ? 'Create' : 'Update';
      await this.call(state, ['prepareSave', 'beforeValidation', `beforeValidationOn${action}`]);
      const own = (await this.call(state, ['validation'])).flatMap((answer) =>
        issuesFromHook(state.mapping!.name, answer),
      );
      const found: ValidationIssue[] = [];
      checkWrite(write, found);
      found.push(...(await rules.check(write)), ...own);
      if (found.length > 0) await this.call(state, ['onValidationFails'], { error: validationFailed(found) });
      issues.push(...found);
      if (issues.length === 0)
        await this.call(state, [`afterValidationOn${action}`, 'afterValidation', 'beforeSave', `before${action}`]);
    }
    if (issues.length > 0) throw validationFailed(issues);
  }

  async after(outcomes: readonly Outcome[]): Promise<void> {
    for (const { state, action, changes } of outcomes) await this.#callWithChanges(state, AFTER[action], changes);
  }

  /**
   * Calls a hook that runs after the save has succeeded or failed. An error in it is only logged, since it cannot
   * change that result.
   */
  async notify(
    state: RecordState,
    name: 'afterCommit' | 'notSaved' | 'notDeleted',
    { changes, error }: Pick<HookEvent, 'changes' | 'error'>,
  ): Promise<void> {
    try {
      await (name === 'afterCommit'
        ? this.#callWithChanges(state, [name], changes)
        : this.call(state, [name], { error }));
    } catch (failure) {
      warn(`The ${name} hook of ${state.mapping!.name} failed`, failure);
    }
  }

  async call(
    state: RecordState,
    names: readonly HookName[],
    detail?: Pick<HookEvent, 'changes' | 'error'>,
  ): Promise<unknown[]> {
    const { session } = this;
    const answers: unknown[] = [];
    const event = { record: state.record, tenant: session.tenant, ...detail };
    for (const name of names) {
      if (this.has(state, [name]))
        answers.push(
          ...(await session.within(() => session.services.hooks.call(state.mapping!.definition, name, event))),
        );
    }
    return answers;
  }

  async #callWithChanges(
    state: RecordState,
    names: readonly HookName[],
    changes: Changes<object> | undefined,
  ): Promise<void> {
    const outer = state.written;
    state.written = changes;
    try {
      await this.call(state, names, { changes });
    } finally {
      state.written = outer;
    }
  }
}
