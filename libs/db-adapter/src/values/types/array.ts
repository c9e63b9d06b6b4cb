import type { Parameter, ValueType } from '@tenon/dialect';
import { quoted } from '@tenon/errors';
import { arrayLiteral, parseArray } from '../array-literals';
import { type Codec, codec, wrongType } from '../codec';
import { type DataType, dataType } from './data-type';

/** Joins an array's JSON documents into one, so that a long number is found again even if its document has moved. */
const asOneDocument = (literal: string): string =>
  `{"":[${parseArray(literal, String).flat(Infinity).map(String).join()}]}`;

/** @param nests Whether an array inside the array is another dimension. Otherwise it is a JSON value. */
function arrayCodec(element: Codec, nests: boolean): Codec {
  const itemsOf = (items: unknown[], stored?: string): Parameter[] =>
    Array.from(items, (item) => {
      if (item === null || item === undefined) return null;
      return nests && Array.isArray(item) ? itemsOf(item) : element.store(item, stored);
    });
  const store = (value: unknown, stored?: unknown): string => {
    if (!Array.isArray(value)) throw wrongType('an array', value);
    return arrayLiteral(itemsOf(value, !nests && typeof stored === 'string' ? asOneDocument(stored) : undefined));
  };
  const encode = (value: unknown): string => store(value);
  const decode = (raw: unknown): unknown =>
    typeof raw === 'string' && raw.endsWith('}') ? parseArray(raw, element.decode) : raw;
  const matches = (value: unknown, stored: unknown): boolean =>
    value !== null && encode(value) === encode(decode(stored));
  return codec({ mutable: true, decode, encode, store, matches });
}

const elementOf = ({ element }: ValueType): ValueType => element ?? { type: 'text' };

/** @param typeOf Finds the type of the elements. */
export function arrayType(typeOf: (element: ValueType) => DataType): DataType {
  return dataType({
    isArray: true,
    supportsLike: false,
    codec(column, dialect, integers) {
      const element = elementOf(column);
      const type = typeOf(element);
      return arrayCodec(type.codec(element, dialect, integers), !type.isDocument);
    },
    typeScript(column, options) {
      const element = elementOf(column);
      const members = typeOf(element).typeScript(element, options);
      return [members.length === 1 ? `${members[0]}[]` : `(${members.join(' | ')})[]`];
    },
    validate(_parameter, { column }, value) {
      const values = column.element?.values;
      if (!values || !Array.isArray(value)) return undefined;
      const fits = value.flat(Infinity).every((item) => item === null || values.includes(String(item)));
      return fits ? undefined : ['enum', `may hold only ${values.map(quoted).join(', ')}`];
    },
    bypassesCodec: (value) => typeof value === 'string',
  });
}
