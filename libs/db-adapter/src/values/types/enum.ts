import { quoted } from '@tenon/errors';
import { dataType } from './data-type';
import { TEXT_CODEC } from './text';

export const ENUM = dataType({
  codec: () => TEXT_CODEC,
  typeScript: ({ values = [] }, { literal }) => (values.length > 0 ? values.map(literal) : ['string']),
  validate: (parameter, { column: { values } }) =>
    values && !values.includes(parameter as string)
      ? ['enum', `must be one of ${values.map(quoted).join(', ')}`]
      : undefined,
  canHold: (parameter, { column: { values } }) => !values || values.includes(parameter as string),
  isStoredAsSent: () => true,
});
