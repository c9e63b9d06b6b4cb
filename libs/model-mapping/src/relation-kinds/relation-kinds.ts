import { belongsToParent } from './belongs-to';
import { hasChildren } from './has-children';
import type { RelationRules } from './relation-rules';
import { throughJoinTable } from './through';

export type RelationKind = 'belongsTo' | 'hasOne' | 'hasMany' | 'hasOneThrough' | 'manyToMany';

/** Every kind of relation. Other code asks a kind's rules, and never tests its name. */
export const RELATION_KINDS: Readonly<Record<RelationKind, RelationRules>> = {
  belongsTo: belongsToParent,
  hasOne: hasChildren({ many: false }),
  hasMany: hasChildren({ many: true }),
  hasOneThrough: throughJoinTable({ many: false }),
  manyToMany: throughJoinTable({ many: true }),
};
