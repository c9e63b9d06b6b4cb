import { chosenTenants } from '../fleet/places';
import { fleetStatus, type MigrationStatus } from './fleet-status';
import { migrateFleet, type MigrationReport } from './migrate-fleet';
import { readMigrations } from './migration-folder';
import {
  type MigrateOptions,
  type MigrationStatusOptions,
  readStatusOptions,
  type RepairOptions,
} from './migration-options';
import type { MigrationHost } from './tenant-task';

/** The migrations of every tenant. A tenant that fails is in the report; only a fault in the options or the folder rejects. */
export class OrmMigrations {
  readonly #host: MigrationHost;

  /** @internal */
  constructor(host: MigrationHost) {
    this.#host = host;
  }

  /** Applies what is pending: to the canary, and then to the rest. */
  run(options: MigrateOptions = {}): Promise<MigrationReport> {
    return migrateFleet(this.#host, 'run', options);
  }

  /** Undoes all that came after `to`, or else the newest migration that any of the tenants has. */
  down(options: MigrateOptions = {}): Promise<MigrationReport<'reverted'>> {
    return migrateFleet(this.#host, 'down', options);
  }

  /** Records migrations as applied, and runs none. */
  baseline(options: MigrateOptions = {}): Promise<MigrationReport> {
    return migrateFleet(this.#host, 'baseline', options);
  }

  /** Accepts migrations that were edited after being applied. */
  repair(options: RepairOptions = {}): Promise<MigrationReport<'repaired'>> {
    return migrateFleet(this.#host, 'repair', options);
  }

  async status(options: MigrationStatusOptions = {}): Promise<MigrationStatus[]> {
    const { tenants } = readStatusOptions(options);
    return fleetStatus(this.#host, await readMigrations(this.#host.settings), await chosenTenants(this.#host, tenants));
  }
}
