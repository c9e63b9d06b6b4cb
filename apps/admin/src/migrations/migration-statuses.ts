import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { MigrationSet } from '@tenon/migrations';
import {
  fleetStatus,
  type FolderSettings,
  hasMigrations,
  type MigrationStatus,
  readMigrations,
  type StatusHost,
} from '@tenon/orm';
import type { Tenant } from '@tenon/tenancy';
import type { TenantMigration } from '../api/contract';
import { shownError } from '../api/refusal';
import { BackgroundReader } from '../fleet/background-reader';
import { isSetUp, type FleetTenant } from '../fleet/fleet';
import { KERNEL } from '../settings/injection-tokens';

/**
 * How long a history is cached, multiplied by the number of tenants asked for. This bounds the load of a page left
 * open.
 */
const AGE_PER_TENANT_MS = 100;
const WAIT_MS = 2000;
const BRIEF_WAIT_MS = 300;

interface StatusesHost extends StatusHost {
  readonly settings: FolderSettings;
}

/** Each tenant's migration status. */
@Injectable()
export class MigrationStatuses implements OnModuleDestroy {
  #current: { set: MigrationSet; reader: BackgroundReader<MigrationStatus> } | undefined;

  constructor(@Inject(KERNEL) private readonly host: StatusesHost) {}

  /** Refreshes these tenants' statuses, waiting at most `waitMs`. Returns the migrations, if their folder exists. */
  async read(members: readonly FleetTenant[], waitMs = WAIT_MS): Promise<MigrationSet | undefined> {
    const set = (await hasMigrations(this.host.settings)) ? await readMigrations(this.host.settings) : undefined;
    if (set !== this.#current?.set) {
      this.#current?.reader.stop();
      this.#current = set && {
        set,
        reader: new BackgroundReader(async (tenant) => (await fleetStatus(this.host, set, [tenant]))[0]!),
      };
    }
    const tenants = members.filter(isSetUp).map(({ tenant }) => tenant);
    await this.#current?.reader.refresh(tenants, (tenants.length - 1) * AGE_PER_TENANT_MS, waitMs);
    return set;
  }

  /** For pages that only mention migrations: it waits briefly, and ignores a faulty folder. */
  async readBriefly(members: readonly FleetTenant[]): Promise<void> {
    await this.read(members, members.length === 1 ? WAIT_MS : BRIEF_WAIT_MS).catch(() => undefined);
  }

  appliedTo({ tenant }: FleetTenant): readonly string[] {
    return this.#current?.reader.get(tenant)?.applied ?? [];
  }

  of({ id, tenant }: FleetTenant): Omit<TenantMigration, 'outcome'> | undefined {
    const status = this.#current?.reader.get(tenant);
    if (!status) return undefined;
    const { state, applied, pending, edited, error, unfinished } = status;
    return {
      id,
      state,
      version: applied.at(-1) ?? null,
      pending: [...pending],
      edited: [...edited],
      error: shownError(error ?? unfinished?.error),
    };
  }

  forget(tenant: Tenant): void {
    this.#current?.reader.forget(tenant);
  }

  onModuleDestroy(): void {
    this.#current?.reader.stop();
  }
}
