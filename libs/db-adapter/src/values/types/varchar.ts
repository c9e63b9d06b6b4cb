import { dataType } from './data-type';
import { TEXT } from './text';

export const VARCHAR = dataType({
  ...TEXT,
  validate(parameter, { column: { size } }) {
    const text = parameter as string;
    // Engines count characters, and a string's length counts some characters twice.
    return size && text.length > size && (text.length > 2 * size || [...text].length > size)
      ? ['length', `takes at most ${size} characters`]
      : undefined;
  },
});
