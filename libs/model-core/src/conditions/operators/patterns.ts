import { invalidQuery, kindOf } from '@tenon/errors';
import type { Field } from '@tenon/model-mapping';
import type { OperatorDefinition } from './operator-definition';
import { pattern, type TakesText } from './signatures';

export const like = likeOperator((text) => text);
export const contains = likeOperator((text) => `%${escapeLike(text)}%`);
export const startsWith = likeOperator((text) => `${escapeLike(text)}%`);

/** Makes `%`, `_` and backslashes stand for themselves in a pattern. */
export function escapeLike(text: string): string {
  return text.replaceAll(/[\\%_]/g, '\\$&');
}

/** An operator that turns its text into a LIKE pattern. A field's type is checked, and an expression's is not. */
export function likeOperator(patternOf: (text: string) => string): OperatorDefinition<TakesText> {
  return {
    create: pattern,
    test(subject, [text], name) {
      const { field } = subject;
      if (typeof text !== 'string')
        throw invalidQuery(`${field ? `op.${name} on ${field.label}` : name} takes a string, not ${kindOf(text)}.`);
      if (field && !field.type.supportsLike)
        throw invalidQuery(`op.${name} looks at text, and ${field.label} is of type ${field.column.type}.`);
      return subject.like(patternOf(text));
    },
  };
}

/** The engines disagree about a backslash that escapes nothing, so it is refused. */
export function checkLikePattern(text: string, field?: Field): void {
  if (text.replaceAll(/\\./gs, '').endsWith('\\'))
    throw invalidQuery(`The pattern${field ? ` for ${field.label}` : ''} ends in a lone backslash. Write two.`);
}
