import { invalidModel } from '@tenon/errors';
import { BASIC_OPTIONS, type FindKey, type KeyOptions, type RelationKeys, type RelationRules } from './relation-rules';

/** A join table has one foreign key to the owner and another to the target. */
export const throughJoinTable = ({ many }: Pick<RelationRules, 'many'>): RelationRules => ({
  many,
  optionNames: [...BASIC_OPTIONS, 'onDelete', 'through', 'otherKey', 'global'],
  checkOptions,
  findKeys,
  matchesOneRow: false,
  followsOwnerKey: false,
  followsMemberKey: false,
  usesJoinTable: true,
  members: {
    add: (writes) => writes.insertJoinRow(),
    remove: (writes) => writes.deleteJoinRow(),
  },
});

function checkOptions({ through }: KeyOptions, kindName: string): void {
  if (!through) throw invalidModel(`${kindName} needs its join table, as in { through: 'playlist_track' }.`);
}

/** Both keys may lead to the same model. Naming either is then enough, because the other is the one left over. */
function findKeys<Key>(options: KeyOptions, find: FindKey<Key>): RelationKeys<Key> {
  const toTarget = (besides?: Key): Key =>
    find('joinTable', 'target', { foreignKey: options.otherKey, besides, option: 'otherKey' });
  const named = options.otherKey === undefined ? undefined : toTarget();
  const key = find('joinTable', 'owner', { ...options, besides: named });
  return { key, otherKey: named ?? toTarget(key) };
}
