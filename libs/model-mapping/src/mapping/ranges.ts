import type { Parameter } from '@tenon/dialect';
import type { Field } from './field';
import type { Mapping } from './mapping';

export const overflow = (_mapping: Mapping, field: Field, value: Parameter): -1 | 0 | 1 => field.overflow(value);

export const canHold = (_mapping: Mapping, field: Field, value: Parameter): boolean => field.canHold(value);
