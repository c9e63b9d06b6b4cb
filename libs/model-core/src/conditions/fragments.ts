import { encodeUntyped, withSubject } from '@tenon/db-adapter';
import { type Dialect, expr, type Expression, Fragment } from '@tenon/dialect';
import { checkLimit, LIMITS } from '@tenon/errors';
import type { Source } from './source';

/** A `sql` fragment as a part of a model's statement. */
export function fragmentOf({ context: { caller, reads } }: Pick<Source, 'context'>, fragment: Fragment): Expression {
  const dialect = caller.allowRawSql();
  if (reads) reads.isOpaque = true;
  return spliced(fragment, dialect, 1);
}

function spliced(fragment: Fragment, dialect: Dialect, depth: number): Expression {
  checkLimit('The depth of nested sql fragments', depth, LIMITS.nesting, 'Use sql.join for a long list.');
  const bound = (value: unknown): Expression => {
    try {
      return expr.value(encodeUntyped(value, dialect));
    } catch (error) {
      throw withSubject(error, 'A value in a sql fragment', 'INVALID_QUERY');
    }
  };
  const parts = fragment.parts.flatMap((part): (string | Expression)[] => {
    if (typeof part === 'string') return [part];
    if (part instanceof Fragment) return [spliced(part, dialect, depth + 1)];
    if ('identifier' in part) return [part.identifier.map((name) => dialect.quote(name)).join('.')];
    if ('value' in part) return [bound(part.value)];
    return part.list.length === 0
      ? ['SELECT NULL WHERE 1 = 0']
      : part.list.flatMap((value, at) => (at ? [', ', bound(value)] : bound(value)));
  });
  return { kind: 'raw', parts };
}
