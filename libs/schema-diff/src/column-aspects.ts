import type { CanonicalForm, Column, ValueType } from '@tenon/dialect';
import type { Pair } from './compare-schemas';

const ASPECTS = {
  type: ['type', 'nativeType', 'size', 'scale', 'unsigned', 'withTimeZone', 'values', 'element', 'domain'],
  nullable: ['nullable'],
  default: ['default'],
  numbering: ['autoIncrement', 'identity', 'sequence', 'reusesIds'],
  generated: ['generated'],
  onUpdate: ['onUpdate'],
  collation: ['collation'],
  comment: ['comment'],
  invisible: ['invisible'],
} as const satisfies Record<string, readonly (keyof Column)[]>;

export type Aspect = keyof typeof ASPECTS;

/** In which respects two columns differ. */
export function differingAspects({ from, to }: Pair<Column>, canonical: CanonicalForm): Aspect[] {
  const form = canonical.column(from);
  return (Object.keys(ASPECTS) as Aspect[]).filter((aspect) => {
    const theirs = Object.fromEntries(ASPECTS[aspect].map((field) => [field, to[field]]));
    return canonical.column({ ...from, ...theirs }) !== form;
  });
}

/** The type's name, with details that the name does not show, such as an enum's members. */
export function typeInWords({ type, nativeType = type, values, element, domain }: ValueType): string {
  const members = values ?? element?.values;
  if (members && !/^enum\(/i.test(nativeType)) return `${nativeType} (${members.join(', ')})`;
  return domain ? `${nativeType} (${[domain.baseType, ...domain.checks].join(', ')})` : nativeType || 'untyped';
}
