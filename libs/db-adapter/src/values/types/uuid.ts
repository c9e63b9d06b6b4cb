import { codec, wrongType } from '../codec';
import { dataType, enforcesTypes } from './data-type';
import { otherCodec } from './other';
import { TEXT_CODEC } from './text';

const UUID_FORM = /^\{?([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})\}?$/i;

/** For an engine with a real UUID type, which takes several spellings and answers in one. */
const CODEC = codec({
  decode: TEXT_CODEC.decode,
  encode(value) {
    const match = typeof value === 'string' ? UUID_FORM.exec(value) : null;
    if (!match) throw wrongType('a UUID', value);
    return match.slice(1).join('-').toLowerCase();
  },
});

export const UUID = dataType({
  survivesJson: true,
  needsTypedParameter: true,
  codec: (_column, dialect) => (enforcesTypes(dialect) ? CODEC : otherCodec(dialect)),
  hasOneSpelling: enforcesTypes,
  isStoredAsSent: () => true,
});
