import type { RelationRules } from '../relation-kinds/relation-rules';
import { type ForeignKey, realKeys } from './foreign-key';
import type { Mapping } from './mapping';

const known = new WeakMap<Mapping, WeakMap<Mapping, readonly ForeignKey[]>>();

/** Every key from `child` to `parent` that the database has, or that either model declares. */
export function keysBetween(child: Mapping, parent: Mapping): readonly ForeignKey[] {
  let byParent = known.get(child);
  if (!byParent) known.set(child, (byParent = new WeakMap()));
  let keys = byParent.get(parent);
  if (keys) return keys;
  const declared = (owner: Mapping, target: Mapping, test: (kind: RelationRules) => boolean): ForeignKey[] =>
    owner.definition.relations
      .filter((property) => test(property.kind) && property.target === target.definition)
      .map((property) => owner.relation(property).key);
  const all = [
    ...realKeys(child, parent),
    ...declared(child, parent, (kind) => kind.followsOwnerKey),
    ...declared(parent, child, (kind) => kind.followsMemberKey),
  ];
  byParent.set(parent, (keys = [...new Map(all.map((key) => [key.id, key])).values()]));
  return keys;
}
