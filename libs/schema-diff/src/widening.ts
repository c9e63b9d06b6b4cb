import { type Column, dialectOf, type SchemaRules, type ValueType } from '@tenon/dialect';
import { typeInWords } from './column-aspects';
import type { Pair } from './compare-schemas';

const LONGEST_CHARACTER_BYTES = 4;

/**
 * Describes how changing a column can lose data. `undefined` if every value is either kept or makes the change fail.
 */
export function lossOf({ from, to }: Pair<Column>): string | undefined {
  const rules = dialectOf(from.engine!).schemaRules;
  if (to.generated) return from.generated ? undefined : 'is replaced by a computed column';
  if (from.generated && !from.generated.stored && !rules.rebuildsTables) return 'loses its computed values';
  if (!widens(from, to, rules)) return `goes from ${typeInWords(from)} to ${typeInWords(to)}`;
  const charsets = rules.lossyCharsetChange(from.collation, to.collation);
  return charsets && `goes from the character set ${charsets[0]} to ${charsets[1]}`;
}

/** True only where every value is known to fit. */
function widens(from: ValueType, to: ValueType, rules: SchemaRules): boolean {
  if (from.element && to.element) return widens(from.element, to.element, rules);
  if (from.values && to.values) return from.values.every((value) => to.values!.includes(value));
  if (baseOf(from) === baseOf(to) && !from.values && !to.values) return true;
  const room = (type: ValueType, bytesEach = 1): number => {
    const bytes = rules.capacityOf(baseOf(type));
    return baseOf(type) === 'name' ? 0 : (type.size ?? (bytes ?? Infinity) / bytesEach);
  };
  const [bits, wider] = [bitsOf(from), bitsOf(to)];
  if (wider !== undefined) return bits !== undefined && wider >= bits && (!to.unsigned || !!from.unsigned);
  switch (to.type) {
    case 'decimal': {
      const digits = bits === undefined ? wholeDigits(from) : Math.ceil(bits * Math.log10(2));
      const keepsSign = !to.unsigned || !!from.unsigned;
      const keepsFraction = bits !== undefined || (from.type === 'decimal' && fraction(to) >= fraction(from));
      return keepsSign && keepsFraction && wholeDigits(to) >= digits;
    }
    case 'double':
      return from.type === 'float' && !to.unsigned && !baseOf(to).includes('(');
    case 'char':
      return from.type === 'char' && room(to) >= room(from);
    case 'varchar':
    case 'text': {
      if (from.type === 'text' && to.type === 'text') return room(to) >= room(from);
      const isText = ['char', 'varchar', 'text'].includes(from.type);
      const isShort = bits !== undefined || ['enum', 'uuid', 'date'].includes(from.type);
      return (
        room(to, LONGEST_CHARACTER_BYTES) >= (isText ? room(from) : isShort ? 255 : Infinity) && (isText || isShort)
      );
    }
    case 'binary':
      return from.type === 'binary' && !baseOf(to).startsWith('binary') && room(to) >= room(from);
    case 'time':
    case 'timestamp':
      return (
        baseOf(from).replace(/\(\d\)/, '') === baseOf(to).replace(/\(\d\)/, '') && (to.scale ?? 6) >= (from.scale ?? 6)
      );
    default:
      return false;
  }
}

const baseOf = ({ domain, nativeType = '' }: ValueType): string => (domain?.baseType ?? nativeType).toLowerCase();

const wholeDigits = ({ size, scale }: ValueType): number => (size ?? Infinity) - (scale ?? 0);

const fraction = ({ size, scale }: ValueType): number => (size == null ? Infinity : (scale ?? 0));

/** The bits that an integer type has for its magnitude, without the sign. */
function bitsOf(type: ValueType): number | undefined {
  if (baseOf(type).startsWith('year')) return undefined;
  const usual = ({ smallint: 16, integer: 32, bigint: 64 } as Record<string, number>)[type.type];
  const bits = usual && (baseOf(type).startsWith('tinyint') ? 8 : baseOf(type).startsWith('mediumint') ? 24 : usual);
  return bits && bits - (type.unsigned ? 0 : 1);
}
