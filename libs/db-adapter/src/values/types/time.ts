import { codec, wrongType } from '../codec';
import { fitsScale } from '../instants';
import { dataType } from './data-type';

const TIME_OF_DAY = /^(-?)(\d{1,3}):([0-5]\d)(:[0-6]\d(?:\.\d+)?)?([+-]\d\d(?::?\d\d){0,2})?$/;

const CODEC = codec({
  // Only some engines pad the fraction to the column's precision, so the zeros are dropped.
  decode: (raw) => (typeof raw === 'string' && raw.includes('.') ? raw.replace(/(\.\d*[1-9])0+$|\.0+$/, '$1') : raw),
  encode(value) {
    const match = typeof value === 'string' ? TIME_OF_DAY.exec(value) : null;
    if (!match) throw wrongType('a time such as "13:45:00"', value);
    const [, sign, hours = '', minutes, seconds = ':00', zone = ''] = match;
    return `${sign}${hours.padStart(2, '0')}:${minutes}${seconds}${zone}`;
  },
});

export const TIME = dataType({
  isTemporal: true,
  needsTypedParameter: true,
  codec: () => CODEC,
  isStoredAsSent: (parameter, { scale }) => fitsScale(parameter, scale),
  bypassesCodec: (value) => typeof value === 'string',
});
