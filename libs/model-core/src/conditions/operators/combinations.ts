import type { OperatorDefinition } from './operator-definition';
import { combination, negation, type TakesPart, type TakesParts } from './signatures';

export const not: OperatorDefinition<TakesPart> = {
  create: negation,
  combine: (logic, [part]) => logic.not(part!),
};

export const and: OperatorDefinition<TakesParts> = {
  create: combination,
  combine: (logic, parts) => logic.and(parts),
};

export const or: OperatorDefinition<TakesParts> = {
  create: combination,
  combine: (logic, parts) => logic.or(parts),
};
