import { codec } from '../codec';
import { decodeDouble, encodeDouble } from '../numbers';
import { dataType, enforcesTypes } from './data-type';
import { DOUBLE } from './double';

/** A single-precision 0.1 that a driver widened is 0.10000000149: this gives the shortest number that means the same. */
function decodeFloat(raw: unknown): unknown {
  if (typeof raw !== 'number' || Math.fround(raw) !== raw) return decodeDouble(raw);
  for (let digits = 6; digits <= 9; digits++) {
    const short = Number(raw.toPrecision(digits));
    if (Math.fround(short) === raw) return short;
  }
  return raw;
}

const STORED_AS_DOUBLE = codec({ decode: decodeFloat, encode: encodeDouble });

/** A server may widen the column to compare it. Its 0.1 then equals only a 0.1 that was rounded to single precision. */
const SINGLE_PRECISION = codec({
  decode: decodeFloat,
  encode(value) {
    const number = encodeDouble(value);
    return Number.isFinite(Math.fround(number)) ? Math.fround(number) : number;
  },
  store: encodeDouble,
});

export const FLOAT = dataType({
  ...DOUBLE,
  codec: (_column, dialect) => (enforcesTypes(dialect) ? SINGLE_PRECISION : STORED_AS_DOUBLE),
});
