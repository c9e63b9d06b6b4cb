import type { OperatorDefinition } from './operator-definition';
import { increment, type TakesAmount } from './signatures';

/** `op.increment` and `op.decrement` test nothing. `updateWhere` turns them into assignments. */
export const step: OperatorDefinition<TakesAmount> = { create: increment };
