import type { Index, Reference } from '../schema/schema-model';
import type { Lexicon } from '../text/lexicon';

/** How to compare an engine's snapshots, and what stands in the way of a change. An engine states where it differs. */
export abstract class SchemaRules {
  /** For the SQL in a snapshot, which is as the catalog printed it. */
  abstract readonly lexicon: Lexicon;

  /**
   * Lists the routines, triggers and other code that a snapshot leaves out, as `kind`, `name`, `owner` and `body`.
   * Each placeholder takes the namespace, or null for the connection's own.
   */
  abstract readonly otherObjectsQuery: string;

  /** A table is altered by making it again with its keys, so no key is ever in the way of a change. */
  readonly rebuildsTables: boolean = false;

  /** An index or a check keeps the casts that a column's old type needed, unless it is made again. */
  readonly expressionsKeepCasts: boolean = false;

  /** A view blocks changes to the columns that it reads, and to a primary key by which it may group. */
  readonly viewsBlockChanges: boolean = false;

  /** A foreign key blocks every change to its columns, and not only a change of type. */
  readonly foreignKeysBlockChanges: boolean = false;

  /** A foreign key needs an index on its own table, as well as on its parent. */
  readonly foreignKeysNeedIndex: boolean = false;

  /** An expression or a type, without what may differ between equal schemas. */
  canonicalSql(sql: string): string {
    return sql;
  }

  /** The same for a view's query. */
  canonicalQuery(sql: string): string {
    return this.canonicalSql(sql);
  }

  canonicalAction(action: Reference['onDelete']): Reference['onDelete'] {
    return action;
  }

  /** Whether the engine would give the index this name by itself, in a form that `looksGenerated` does not know. */
  isDefaultIndexName(_name: string, _columns: Index['columns']): boolean {
    return false;
  }

  /** The sequence in the schema that a default takes its values from, if it does. */
  sequenceIn(_expression: string): string | undefined {
    return undefined;
  }

  /** How many bytes a type holds, where its name and not its size says so. */
  capacityOf(_nativeType: string): number | undefined {
    return undefined;
  }

  /** The character sets of two collations, if going from the first to the second can lose characters. */
  lossyCharsetChange(_from: string | undefined, _to: string | undefined): [from: string, to: string] | undefined {
    return undefined;
  }
}
