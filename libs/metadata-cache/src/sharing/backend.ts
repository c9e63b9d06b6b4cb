import type { SchemaSnapshot } from '@tenon/dialect';
import type { Change } from './stored-format';

/** The right to store what the database says about one location from now on, until it is invalidated. */
export interface Lease {
  /** `refused` when the lease was lost to an invalidation or to a later reader. */
  write(snapshot: SchemaSnapshot, storedAt: number): Promise<'written' | 'refused' | undefined>;
  release(): Promise<void>;
}

/**
 * The shared store behind the process's cache. No method rejects: `undefined` and `false` mean that it is unreachable.
 */
export interface Backend {
  /** Resolves once the subscription to changes has started or failed. */
  listen(onChange: (change: Change) => void): Promise<void>;
  read(keys: readonly string[]): Promise<readonly unknown[] | undefined>;
  /** As `read`, but leaves out entries that the store may have brought back after their removal. */
  readEntries(keys: readonly string[]): Promise<readonly unknown[] | undefined>;
  /** `busy` while another process holds the lease, unless `takeOver` is set. */
  lease(location: string, takeOver: boolean): Promise<Lease | 'busy' | undefined>;
  remove(locations: readonly string[]): Promise<boolean>;
  clear(): Promise<boolean>;
  close(): void;
}
