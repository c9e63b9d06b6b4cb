import type { SchemaSnapshot } from '@tenon/dialect';

/** One object for each fingerprint, for as long as anything else holds it. */
export class SnapshotPool {
  readonly #snapshots = new Map<string, WeakRef<SchemaSnapshot>>();
  readonly #collected = new FinalizationRegistry<string>((fingerprint) => {
    if (!this.get(fingerprint)) this.#snapshots.delete(fingerprint);
  });

  get(fingerprint: string): SchemaSnapshot | undefined {
    return this.#snapshots.get(fingerprint)?.deref();
  }

  intern(snapshot: SchemaSnapshot): SchemaSnapshot {
    const known = this.get(snapshot.fingerprint);
    if (known) return known;
    this.#snapshots.set(snapshot.fingerprint, new WeakRef(snapshot));
    this.#collected.register(snapshot, snapshot.fingerprint);
    return snapshot;
  }
}
