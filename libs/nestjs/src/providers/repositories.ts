import { Inject, type Provider, type Type } from '@nestjs/common';
import { invalidConfig, kindOf } from '@tenon/errors';
import type { ModelClass } from '@tenon/model-mapping';
import { Orm } from '@tenon/orm';
import { Repository } from '@tenon/repository';

const INJECTED_MODELS = Symbol('the models whose repositories a class injects');

// By class and not by name, since two modules may each have an `Account`.
const tokens = new WeakMap<object, symbol>();

/** The token under which a model's repository is provided, for factories and for `overrideProvider` in tests. */
export function getRepositoryToken(model: ModelClass): symbol {
  checkClass(model, 'A repository');
  if (!tokens.has(model)) tokens.set(model, Symbol(`Repository<${model.name}>`));
  return tokens.get(model)!;
}

/** Injects the repository of a model that the module lists in `TenonModule.forFeature`. */
export function InjectRepository(model: ModelClass): PropertyDecorator & ParameterDecorator {
  checkClass(model, '@InjectRepository');
  const inject = Inject(getRepositoryToken(model));
  return (target: object, key: string | symbol | undefined, index?: number) => {
    const owner = typeof target === 'function' ? target : target.constructor;
    Reflect.defineMetadata(INJECTED_MODELS, [...injectedModels(owner), model], owner);
    inject(target, key, index!);
  };
}

/** A custom repository brings along the repositories that it injects. */
export function repositoryProviders(classes: readonly Type<object>[]): Provider[] {
  const given: unknown = classes;
  if (!Array.isArray(given)) throw invalidConfig(`TenonModule.forFeature takes an array, not ${kindOf(classes)}.`);
  for (const item of classes) checkClass(item, 'TenonModule.forFeature');
  const isCustom = (item: Type<object>): boolean => item.prototype instanceof Repository;
  const models = new Set(classes.flatMap((item) => (isCustom(item) ? injectedModels(item) : [item])));
  const provide = (model: ModelClass): Provider => ({
    provide: getRepositoryToken(model),
    inject: [Orm],
    useFactory: (orm: Orm) => orm.repository(model),
  });
  return [...[...models].map(provide), ...classes.filter(isCustom)];
}

function injectedModels(owner: object): ModelClass[] {
  return (Reflect.getMetadata(INJECTED_MODELS, owner) as ModelClass[] | undefined) ?? [];
}

function checkClass(model: unknown, owner: string): void {
  if (typeof model === 'function') return;
  const hint = model === undefined ? ' Two files that import each other are the usual cause.' : '';
  throw invalidConfig(`${owner} needs a model's class, not ${kindOf(model)}.${hint}`);
}
