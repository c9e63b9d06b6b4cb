import { BASIC_OPTIONS, type RelationRules } from './relation-rules';

/** The owner has a foreign key to its parent. */
export const belongsToParent: RelationRules = {
  many: false,
  optionNames: BASIC_OPTIONS,
  findKeys: (options, find) => ({ key: find('owner', 'target', options) }),
  matchesOneRow: true,
  followsOwnerKey: true,
  followsMemberKey: false,
  usesJoinTable: false,
};
