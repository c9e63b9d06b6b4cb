import type { Parameter } from '@tenon/dialect';
import { toNumberIfSafe } from '../numbers';
import { dataType } from './data-type';
import { OTHER, otherCodec } from './other';

export const BIT = dataType({
  ...OTHER,
  codec(_column, dialect) {
    const other = otherCodec(dialect);
    // A server that takes bytes for a BIT column would compare it with them as if they were the text of a number.
    const encode = (value: unknown): Parameter =>
      Buffer.isBuffer(value) ? toNumberIfSafe(BigInt(`0x0${value.toString('hex')}`)) : other.encode(value);
    return { ...other, encode };
  },
});
