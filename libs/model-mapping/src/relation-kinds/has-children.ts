import { BASIC_OPTIONS, type RelationRules } from './relation-rules';

/** Each child has a foreign key to the owner. */
export const hasChildren = ({ many }: Pick<RelationRules, 'many'>): RelationRules => ({
  many,
  optionNames: [...BASIC_OPTIONS, 'orphanRemoval', 'onDelete'],
  findKeys: (options, find) => ({ key: find('target', 'owner', options) }),
  matchesOneRow: false,
  followsOwnerKey: false,
  followsMemberKey: true,
  usesJoinTable: false,
  members: {
    add: (writes) => writes.setForeignKey(),
    remove: (writes) => writes.orphan(),
  },
});
