import type { BareRow } from '@tenon/testing/standalone';
import type { ServerOptions } from 'tenon-orm';
import type { PlacementKind } from '../plan/plan';
import type { Proxy } from './proxy';

export const ENGINE_NAMES = ['postgres', 'mysql', 'sqlite'] as const;
export type EngineName = (typeof ENGINE_NAMES)[number];

export interface Location {
  readonly database: string;
  readonly schema?: string;
}

/** A database server that belongs to this run alone. */
export interface Engine {
  readonly name: EngineName;
  readonly placements: readonly PlacementKind[];
  /** As the workers reach it. Tenants under row-level security are on `secured`, and the others on `main`. */
  readonly servers: { readonly main: ServerOptions; readonly secured?: ServerOptions };
  /** SQLite has no connection to cut, and no server to crash. */
  readonly network?: { readonly proxy: Proxy; readonly crash: () => Promise<void> };
  /** Resolves to the URL by which the workers reach it. */
  createDatabase(name: string): Promise<string>;
  /** Uses the engine's own driver, as a superuser, and not through the proxy. */
  query(location: Location, sql: string): Promise<BareRow[]>;
  /** How many of the workers' sessions the server has yet to end. */
  countSessions(): Promise<number>;
  dropDatabases(prefix: string): Promise<void>;
  stop(): Promise<void>;
}
