import type { Definition } from '@tenon/model-mapping';
import type { Changes } from '../records/changes';

export const BEFORE_SAVE_HOOKS = [
  'prepareSave',
  'beforeValidation',
  'beforeValidationOnCreate',
  'beforeValidationOnUpdate',
  'validation',
  'afterValidationOnCreate',
  'afterValidationOnUpdate',
  'afterValidation',
  'beforeSave',
  'beforeCreate',
  'beforeUpdate',
  'onValidationFails',
] as const;

export const AFTER_SAVE_HOOKS = ['afterCreate', 'afterUpdate', 'afterSave'] as const;

export const HOOK_NAMES = [
  ...BEFORE_SAVE_HOOKS,
  ...AFTER_SAVE_HOOKS,
  'beforeDelete',
  'afterDelete',
  'afterFetch',
  'notSaved',
  'notDeleted',
  'afterCommit',
] as const;

export type HookName = (typeof HOOK_NAMES)[number];

export interface HookEvent<T extends object = object> {
  readonly record: T;
  readonly tenant: string | undefined;
  /** In afterCreate, afterUpdate, afterSave and afterCommit: what was written. A method gets this as its argument. */
  readonly changes?: Changes<T> | undefined;
  /** In onValidationFails, notSaved and notDeleted. A method gets this as its argument. */
  readonly error?: unknown;
}

export interface HookOptions {
  /**
   * Where a save looks for the edits that its hooks made: in the whole `'scope'`, which is the default, or only in its own
   * `'graph'` and in the records that the hooks load or create.
   */
  reach?: 'scope' | 'graph' | undefined;
}

type HookListener = (event: HookEvent) => unknown;
type HookMethod = (this: object, detail: unknown) => unknown;

/** Calls a record's own hook, and then the ORM's listeners for it. */
export class Hooks {
  readonly #listeners = new Map<HookName, readonly HookListener[]>();
  readonly #methods = new WeakMap<Definition, ReadonlyMap<HookName, HookMethod>>();

  on(name: HookName, listener: HookListener): () => void {
    const entry: HookListener = (event) => listener(event);
    this.#listeners.set(name, [...(this.#listeners.get(name) ?? []), entry]);
    return () => {
      const rest = this.#listeners.get(name)?.filter((other) => other !== entry) ?? [];
      if (rest.length > 0) this.#listeners.set(name, rest);
      else this.#listeners.delete(name);
    };
  }

  has(definition: Definition, names: readonly HookName[]): boolean {
    const methods = this.#methodsOf(definition);
    return (
      methods.size + this.#listeners.size > 0 && names.some((name) => methods.has(name) || this.#listeners.has(name))
    );
  }

  /** Gives what the method and each listener returned. */
  async call(definition: Definition, name: HookName, event: HookEvent): Promise<unknown[]> {
    const answers: unknown[] = [];
    const method = this.#methodsOf(definition).get(name);
    if (method) answers.push(await method.call(event.record, event.changes ?? event.error));
    for (const listener of this.#listeners.get(name) ?? []) answers.push(await listener(event));
    return answers;
  }

  #methodsOf(definition: Definition): ReadonlyMap<HookName, HookMethod> {
    const known = this.#methods.get(definition);
    if (known) return known;
    const methods = new Map<HookName, HookMethod>();
    for (const name of HOOK_NAMES) {
      // A method is taken from the class, where a column of the same name cannot hide it. An arrow function is each record's own.
      const method: unknown = definition.inherited(name)?.value;
      if (Object.hasOwn(definition.sample, name) && typeof definition.sample[name] === 'function') {
        methods.set(name, function (detail) {
          return (this as Record<HookName, HookMethod>)[name](detail);
        });
      } else if (typeof method === 'function') methods.set(name, method as HookMethod);
    }
    this.#methods.set(definition, methods);
    return methods;
  }
}
