import { expr } from '@tenon/dialect';
import type { OperatorDefinition } from './operator-definition';
import { relationTest, type TakesFilter } from './signatures';

export const some: OperatorDefinition<TakesFilter> = {
  create: relationTest,
  testRelation: (relation, where) => relation.anyPasses(where),
};

export const none: OperatorDefinition<TakesFilter> = {
  create: relationTest,
  testRelation: (relation, where) => expr.not(relation.anyPasses(where)),
};

export const every: OperatorDefinition<TakesFilter> = {
  create: relationTest,
  testRelation: (relation, where) => expr.not(relation.anyFails(where)),
};
