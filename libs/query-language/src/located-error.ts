import { invalidQuery, TenonError } from '@tenon/errors';

/** Characters shown on either side of the place. */
const REACH = 60;

/** A copy of the error with its line and column, that line of the text, and a caret under the position. */
export function located(text: string, error: TenonError, at: number): TenonError {
  const before = text.slice(0, at).split(/\r\n|\r|\n/);
  const head = [...before.at(-1)!];
  const tail = [.../^[^\r\n]*/.exec(text.slice(at))![0]];
  const shown = (characters: string[]): string => characters.join('').replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ');
  const left = (head.length > REACH ? '...' : '') + shown(head.slice(-REACH));
  const right = shown(tail.slice(0, REACH)) + (tail.length > REACH ? '...' : '');
  const place = `At line ${before.length}, column ${head.length + 1}:`;
  const message = `${error.message} ${place}\n  ${left}${right}\n  ${' '.repeat([...left].length)}^`;
  return new TenonError(error.code, message, { ...error, cause: error.cause });
}

export const syntaxError = (text: string, message: string, at: number): TenonError =>
  located(text, invalidQuery(message), at);
