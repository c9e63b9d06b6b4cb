import { statSync } from 'node:fs';
import { BoundedCache } from '@tenon/db-adapter';
import { quoted, warn } from '@tenon/errors';
import type { Models } from '@tenon/repository';
import { placeOf, Scope, type Tenant, type TenantDirectory } from '@tenon/tenancy';
import type { TransactionManager } from '@tenon/transaction-manager';
import type { TenantSchemas } from '../schemas/tenant-schemas';

const MAX_PLACES = 200_000;

interface PlaceWatchHost {
  readonly directory: TenantDirectory | undefined;
  readonly schemas: Pick<TenantSchemas, 'cache'>;
  readonly models: Pick<Models, 'results'>;
  readonly transactions: Pick<TransactionManager, 'outside'>;
}

/** Notices when a database or schema passes to another tenant, or holds both shared and unshared tenants. */
export class PlaceWatch {
  /** The tenant that was last seen in each place. */
  readonly #occupants = new BoundedCache<string, Pick<Tenant, 'id' | 'shared' | 'generation'>>(MAX_PLACES);
  readonly #seenTogether = new BoundedCache<string, true>(MAX_PLACES);
  readonly #warned = new Set<string>();
  /** Which file each SQLite location had when its schema and results were cached. */
  readonly #files = new BoundedCache<string, string>(MAX_PLACES);

  constructor(private readonly host: PlaceWatchHost) {}

  /** Called with every tenant that the source returns. */
  notice(tenant: Tenant): void {
    const { id, shared, generation, route, location } = tenant;
    const place = JSON.stringify(placeOf(tenant.info!, route.server));
    const before = this.#occupants.get(place);
    this.#occupants.set(place, { id, shared, generation });
    if (!before || (before.shared && shared)) return;

    // A registry gives such a place to one tenant at a time, so the earlier one is gone, and its tables may be too.
    if (generation !== undefined) {
      if (generation === before.generation) return;
      this.host.schemas.cache.forget(location);
      route.server.schemaVersion++;
    } else if (before.id !== id) {
      const pair = JSON.stringify([place, ...[before.id, id].sort()]);
      if (this.#seenTogether.get(pair)) return;
      this.#seenTogether.set(pair, true);
      // A lookup may have reassigned the place, so ask it about the earlier tenant again.
      this.host.directory!.expire(before.id!);
      if (before.shared !== shared) this.#warnOfMix(place, shared ? before.id! : id!, shared ? id! : before.id!);
    }
  }

  /**
   * Drops what is cached of a SQLite file that has been replaced, and returns a promise only then. A registry's tenants
   * need none of this, since each has a generation.
   */
  checkFile(tenant: Tenant): Promise<unknown> | undefined {
    const { route, location, info, generation } = tenant;
    if (!info || generation !== undefined || !route.server.adapter.embedded) return undefined;
    const file = identityOf(location);
    const before = this.#files.get(location);
    if (file === before) return undefined;
    this.#files.set(location, file);
    if (before === undefined) return undefined;
    const { schemas, models, transactions } = this.host;
    return Promise.all([
      schemas.cache.invalidate(location),
      transactions.outside(() => models.results.afterWrite(new Scope(tenant), undefined, Promise.resolve())),
    ]);
  }

  #warnOfMix(place: string, unshared: string, shared: string): void {
    if (this.#warned.has(place)) return;
    this.#warned.add(place);
    warn(
      `Tenant ${quoted(unshared)} is not shared, and has the same place as the shared tenant ${quoted(shared)}`,
      "it reads and changes every tenant's rows there. Give it shared: true, or a place of its own.",
    );
  }
}

/** A new file may get the inode of a deleted one. */
function identityOf(path: string): string {
  try {
    const { ino, birthtimeMs } = statSync(path);
    return `${ino} ${birthtimeMs}`;
  } catch {
    return '';
  }
}
