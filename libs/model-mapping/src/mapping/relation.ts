import type { RelationProperty } from '../definition/relation-property';
import type { RelationRules, Side } from '../relation-kinds/relation-rules';
import type { Field } from './field';
import { findForeignKey, type ForeignKey } from './foreign-key';
import type { Mapping } from './mapping';

/** A relation with its keys found. */
export class Relation {
  readonly target: Mapping;
  readonly kind: RelationRules;
  /** With a join table, its key to the owner. */
  readonly key: ForeignKey;
  /** The join table's key to the target. */
  readonly otherKey: ForeignKey | undefined;
  readonly cascades: boolean;

  constructor(
    readonly owner: Mapping,
    readonly property: RelationProperty,
  ) {
    const { mappings } = owner;
    const { options } = property.spec;
    this.kind = property.kind;
    this.target = mappings.of(property.target);
    this.cascades = options.cascade !== false;
    const mappingOf = (side: Side): Mapping =>
      side === 'joinTable'
        ? mappings.of(mappings.registry.throughOf(property))
        : side === 'owner'
          ? owner
          : this.target;
    const { key, otherKey } = this.kind.findKeys<ForeignKey>(options, (child, parent, hints) => {
      const label = hints.option ? `${property.label} (${hints.option})` : property.label;
      return findForeignKey(mappingOf(child), mappingOf(parent), hints, label);
    });
    this.key = key;
    this.otherKey = otherKey;
  }

  /** The owner's fields by which its related rows are found. */
  get ownFields(): readonly Field[] {
    return this.kind.followsOwnerKey ? this.key.fields : this.key.references;
  }

  /** The fields that match those, in the target or in the join table. */
  get farFields(): readonly Field[] {
    return this.kind.followsOwnerKey ? this.key.references : this.key.fields;
  }
}
