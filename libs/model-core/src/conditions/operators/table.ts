import { and, not, or } from './combinations';
import { between, eq, gt, gte, lt, lte, ne } from './comparisons';
import { step } from './increments';
import { isIn, notIn } from './membership';
import { contains, like, startsWith } from './patterns';
import { every, none, some } from './relation-tests';

/**
 * Every operator. A line here makes `op.name` work, with its type, in filters and in the builder.
 *
 * An entry decides what null means and how text is escaped. The query language keeps SQL's meaning of NULL, so it
 * skips that step, and shares the next: `comparisonSql`, `inSql`, `inList` and `checkLikePattern`. Each entry says where
 * the three differ.
 */
export const OPERATORS = {
  eq,
  ne,
  gt,
  gte,
  lt,
  lte,
  in: isIn,
  notIn,
  between,
  like,
  contains,
  startsWith,
  not,
  and,
  or,
  has: some,
  some,
  none,
  every,
  increment: step,
  decrement: step,
};
