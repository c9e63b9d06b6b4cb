import { type SchemaSnapshot, SNAPSHOT_FORMAT } from '@tenon/dialect';

export function snapshotNamed(fingerprint: string): SchemaSnapshot {
  const table = { name: `table_${fingerprint}`, primaryKey: [], columns: [], indexes: [], references: [], checks: [] };
  return { format: SNAPSHOT_FORMAT, engine: 'sqlite', fingerprint, tables: [table], views: [] };
}

/** What the cache sees of a database: a function that gives its current schema. */
export class FakeSchema {
  reads = 0;

  constructor(public version = 'v1') {}

  readonly introspect = async (): Promise<SchemaSnapshot> => {
    this.reads++;
    return snapshotNamed(this.version);
  };

  /** An introspection that reads the schema at once, and answers when told to. */
  slowly() {
    const [begun, finished] = [gate(), gate()];
    const introspect = async (): Promise<SchemaSnapshot> => {
      const snapshot = await this.introspect();
      begun.open();
      await finished.opened;
      return snapshot;
    };
    return { introspect, begun: begun.opened, finish: finished.open };
  }
}

export function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}
