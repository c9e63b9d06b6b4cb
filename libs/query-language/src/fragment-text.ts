import { Fragment } from '@tenon/dialect';
import { checkLimit, LIMITS } from '@tenon/errors';

/** A `sql` fragment as model query text, with a `?` for each value or list. */
export function fragmentText(fragment: Fragment): { text: string; params: unknown[] } {
  const params: unknown[] = [];
  const textOf = ({ parts }: Fragment, depth: number): string => {
    checkLimit('The depth of nested sql fragments', depth, LIMITS.nesting, 'Use sql.join for a long list.');
    const pieces = parts.map((part) => {
      if (typeof part === 'string') return part;
      if (part instanceof Fragment) return textOf(part, depth + 1);
      if ('identifier' in part)
        return part.identifier.map((name) => `"${String(name).replaceAll('"', '""')}"`).join('.');
      params.push('list' in part ? part.list : part.value);
      return '?';
    });
    return pieces.join('');
  };
  return { text: textOf(fragment, 1), params };
}
