/** One field, or the fields of a composite key. */
export type KeyFields = string | readonly string[];

/** The options of a declaration that say where its keys are. */
export interface KeyOptions {
  readonly foreignKey?: KeyFields | undefined;
  readonly references?: KeyFields | undefined;
  readonly otherKey?: KeyFields | undefined;
  readonly through?: unknown;
}

/** The model that declares the relation, the one that it leads to, or the join table between them. */
export type Side = 'owner' | 'target' | 'joinTable';

export interface KeyHints<Key> {
  readonly foreignKey?: KeyFields | undefined;
  readonly references?: KeyFields | undefined;
  /** A key to rule out, for a join table that has two keys to the same model. */
  readonly besides?: Key | undefined;
  /** The option to name in an error, if it is not `foreignKey`. */
  readonly option?: string;
}

/** Finds the foreign key in `child` that refers to `parent`. It throws unless exactly one fits. */
export type FindKey<Key> = (child: Side, parent: Side, hints: KeyHints<Key>) => Key;

export interface RelationKeys<Key> {
  /** With a join table, its key to the owner. */
  readonly key: Key;
  /** The join table's key to the target. */
  readonly otherKey?: Key;
}

/** The writes that a save can plan for one member of a relation. */
export interface MemberWrites {
  /** Makes the member's foreign key refer to the owner. */
  setForeignKey(): void;
  /** Sets it to NULL, or with `orphanRemoval` deletes the member, unless the member has been given another owner. */
  orphan(): void;
  insertJoinRow(): void;
  deleteJoinRow(): void;
}

/** All that mapping, loading and saving need to know about one kind of relation. */
export interface RelationRules {
  /** The property holds an array, rather than one record or null. */
  readonly many: boolean;
  /** The options that a declaration may have. */
  readonly optionNames: readonly string[];
  /** Throws if a declaration lacks an option that this kind needs. */
  checkOptions?(options: KeyOptions, kindName: string): void;
  findKeys<Key>(options: KeyOptions, find: FindKey<Key>): RelationKeys<Key>;

  /** An owner matches at most one row, so a query needs no order or limit to choose among them. */
  readonly matchesOneRow: boolean;
  /** The owner's foreign key decides what it holds. Editing the key changes the relation, and the other way round. */
  readonly followsOwnerKey: boolean;
  /** Each member's foreign key decides whether it belongs. A member that is saved with another key leaves. */
  readonly followsMemberKey: boolean;
  /** Rows of a join table decide which records belong. Queries join it, and `onDelete` acts on its rows. */
  readonly usesJoinTable: boolean;

  /** How a save stores a change of members. Absent with `followsOwnerKey`, where it only sets the owner's key. */
  readonly members?: {
    add(writes: MemberWrites): void;
    remove(writes: MemberWrites): void;
  };
}

/** The options that every kind takes. */
export const BASIC_OPTIONS: readonly string[] = ['foreignKey', 'references', 'cascade'];
