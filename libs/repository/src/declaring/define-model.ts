import { invalidModel, kindOf } from '@tenon/errors';
import { giveToJson } from '@tenon/model-core';
import { declare, forgetDefinition, type ModelOptions } from '@tenon/model-mapping';

/** Declares a class as a model. What it declares, its subclasses inherit. */
export function defineModel<Class extends abstract new () => object>(model: Class, options: ModelOptions = {}): Class {
  if (typeof model !== 'function') throw invalidModel(`defineModel takes a class, not ${kindOf(model)}.`);
  declare(model, model.name, options);
  forgetDefinition(model);
  giveToJson(model);
  return model;
}
