import { codec, wrongType } from '../codec';
import { dataType } from './data-type';

const TRUTH = new Map<unknown, boolean>([
  ...[true, 1, 1n, '1', 't', 'true'].map((form) => [form, true] as const),
  ...[false, 0, 0n, '0', 'f', 'false'].map((form) => [form, false] as const),
]);

export function encodeBoolean(value: unknown): boolean {
  const truth = TRUTH.get(typeof value === 'string' ? value.toLowerCase() : value);
  if (truth === undefined) throw wrongType('true or false', value);
  return truth;
}

const CODEC = codec({
  decode: (raw) => raw === 't' || (raw !== 'f' && (TRUTH.get(raw) ?? (typeof raw === 'string' ? raw : true))),
  encode: encodeBoolean,
});

export const BOOLEAN = dataType({
  isBoolean: true,
  supportsLike: false,
  needsTypedParameter: true,
  bindType: 'bool',
  codec: () => CODEC,
  typeScript: () => ['boolean'],
  isStoredAsSent: () => true,
  // Where a boolean is a tiny integer, the column holds other small numbers too.
  bypassesCodec: (value) => Number.isInteger(value) && value !== 0 && value !== 1,
});
