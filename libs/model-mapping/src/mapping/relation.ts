import type { RelationProperty } from '../definition/relation-property';
import type { Field } from './field';
import { findForeignKey, type ForeignKey } from './foreign-key';
import type { Mapping } from './mapping';

/** A relation with its keys found. */
export class Relation {
  readonly target: Mapping;
  /** Which side holds the key: the owner, the target, or a join table between them. */
  readonly holder: 'owner' | 'target' | 'through';
  /** With a join table, its key to the owner. */
  readonly key: ForeignKey;
  /** The join table's key to the target. */
  readonly otherKey: ForeignKey | undefined;
  readonly cascades: boolean;

  constructor(
    readonly owner: Mapping,
    readonly property: RelationProperty,
  ) {
    const { kind, options } = property.spec;
    const { label } = property;
    this.target = owner.family.of(property.target);
    this.cascades = options.cascade !== false;
    this.holder = options.through ? 'through' : kind === 'belongsTo' ? 'owner' : 'target';
    if (this.holder !== 'through') {
      const [child, parent] = this.holder === 'owner' ? [owner, this.target] : [this.target, owner];
      this.key = findForeignKey(child, parent, options, label);
      return;
    }
    const through = owner.family.of(owner.family.catalogue.throughOf(property));
    const other = (besides?: ForeignKey): ForeignKey =>
      findForeignKey(through, this.target, { foreignKey: options.otherKey, besides }, `${label} (otherKey)`);
    const otherKey = options.otherKey === undefined ? undefined : other();
    this.key = findForeignKey(through, owner, { ...options, besides: otherKey }, label);
    this.otherKey = otherKey ?? other(this.key);
  }

  /** The owner's fields by which its related rows are found. */
  get ownFields(): readonly Field[] {
    return this.holder === 'owner' ? this.key.fields : this.key.references;
  }

  /** The fields that match those, in the target or in the join table. */
  get farFields(): readonly Field[] {
    return this.holder === 'owner' ? this.key.references : this.key.fields;
  }
}
