import { codec } from '../codec';
import { decodeDouble, encodeDouble } from '../numbers';
import { dataType } from './data-type';

const CODEC = codec({ decode: decodeDouble, encode: encodeDouble });

export const DOUBLE = dataType({
  isNumeric: true,
  isApproximate: true,
  bindType: 'double',
  codec: () => CODEC,
  typeScript: () => ['number'],
});
