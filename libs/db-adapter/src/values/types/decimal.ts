import type { Parameter } from '@tenon/dialect';
import { TenonError } from '@tenon/errors';
import { type Codec, codec, wrongType } from '../codec';
import { toNumberIfSafe } from '../numbers';
import { dataType } from './data-type';

const DECIMAL_TEXT = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,4}))?$/i;
const NOT_FINITE = /^(?:NaN|-?Infinity)$/;

/** Plain digits, with no exponent and no leading or trailing zeros; `undefined` if the value is not a number. */
function normalize(value: unknown): string | undefined {
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'bigint') return undefined;
  const match = DECIMAL_TEXT.exec(String(value).trim());
  if (!match) return undefined;
  const [, sign, whole = '', fraction = '', exponent = '0'] = match;
  const point = whole.length + Number(exponent);
  const digits = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0');
  const cut = Math.max(0, point);
  let end = digits.length;
  while (end > cut && digits[end - 1] === '0') end--;
  const text = (digits.slice(0, cut).replace(/^0+/, '') || '0') + (end > cut ? `.${digits.slice(cut, end)}` : '');
  return sign === '-' && text !== '0' ? `-${text}` : text;
}

/** Rounds half away from zero, as the servers do. */
function atScale(text: string, scale: number | undefined): string {
  if (scale === undefined) return text;
  const sign = text.startsWith('-') ? '-' : '';
  const [whole = '', fraction = ''] = text.slice(sign.length).split('.');
  if (fraction.length <= scale) return scale === 0 ? text : `${sign}${whole}.${fraction.padEnd(scale, '0')}`;
  const units = BigInt(whole + fraction.slice(0, scale)) + (fraction[scale]! >= '5' ? 1n : 0n);
  const digits = units.toString().padStart(scale + 1, '0');
  const rounded = scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  return units === 0n ? rounded : sign + rounded;
}

/** How an engine without exact decimals holds one: as a 64-bit integer if it is one, else as a double. */
function asNumber(text: string): number | bigint {
  const whole = /^-?\d+$/.test(text) ? BigInt(text) : undefined;
  return whole !== undefined && BigInt.asIntN(64, whole) === whole ? toNumberIfSafe(whole) : Number(text);
}

/** @param exact The engine keeps every digit, and sends decimals as text at their column's scale. */
export function decimalCodec(columnScale: number | null | undefined, exact: boolean): Codec {
  const scale = columnScale != null && columnScale >= 0 ? columnScale : undefined;

  const digitsOf = (value: unknown): string => {
    const text = normalize(value);
    if (text === undefined) throw wrongType('a decimal number', value);
    return text;
  };
  const isSpecial = (value: unknown): value is string => exact && typeof value === 'string' && NOT_FINITE.test(value);

  // The fast path: nearly every value fits a double, and already has exactly the column's digits after the point.
  const canonical =
    scale !== undefined && scale < 15
      ? new RegExp(`^(?:0|[1-9]\\d{0,${14 - scale}})${scale > 0 ? `\\.\\d{${scale}}` : ''}$`)
      : undefined;

  const store = (value: unknown): Parameter => {
    if (typeof value === 'string' && canonical?.test(value)) return exact ? value : Number(value);
    if (isSpecial(value)) return value;
    const text = atScale(digitsOf(value), scale);
    if (exact) return text;
    const number = asNumber(normalize(text)!);
    if (normalize(number) === normalize(text)) return number;
    throw new TenonError(
      'INVALID_VALUE',
      'was given more digits than the 15 or so that this engine keeps of a decimal. Round the value, or use a text column',
    );
  };

  return codec({
    decode(raw) {
      if (exact && typeof raw === 'string') return raw;
      const fixed = canonical && typeof raw === 'number' ? raw.toFixed(scale) : undefined;
      if (fixed !== undefined && Number(fixed) === raw && canonical!.test(fixed)) return fixed;
      const text = normalize(raw);
      return text === undefined ? raw : atScale(text, scale);
    },
    encode: (value) => (isSpecial(value) ? value : exact ? digitsOf(value) : asNumber(digitsOf(value))),
    store,
    matches: (value, stored) => value !== null && normalize(atScale(digitsOf(value), scale)) === normalize(stored),
  });
}

export const DECIMAL = dataType({
  isNumeric: true,
  isDecimal: true,
  codec: ({ scale }, dialect) => decimalCodec(scale, dialect.capabilities.exactDecimals),
  validate(parameter, { column: { size, scale } }) {
    const most = size && scale != null && scale >= 0 && scale <= size ? size - scale : Infinity;
    const wholeDigits =
      typeof parameter === 'string'
        ? /^-?0*(\d*)/.exec(parameter)![1]!.length
        : Math.floor(Math.log10(Math.abs(Number(parameter)))) + 1;
    return wholeDigits > most ? ['range', `takes at most ${most} digits before the point`] : undefined;
  },
  isStoredAsSent: () => true,
});
