import { randomUUID } from 'node:crypto';
import { connect, type Database } from '@tenon/database';
import { type ConnectionOptions, type ConnectionTarget, Events, readTarget, Server } from '@tenon/db-adapter';
import { type Fragment, sql } from '@tenon/dialect';
import { hasCode, invalidConfig, quoted, TenonError } from '@tenon/errors';
import { type Place, placeOf } from '../placement/place';
import { foldName, type TenantInfo, type TenantStatus } from '../placement/placement';
import { sameId } from '../sources/list-source';
import type { TenantSource } from '../sources/tenant-source';
import { keyOf, placeKeys, rowOf, tenantOf, type TenantRow } from './registry-rows';
import { FORMAT, otherFormat, prepareTables, readFormat } from './registry-tables';

const QUICKLY = { timeout: 10_000 };
/** Starts the claim of a tenant that is being removed. */
const REVOKED = 'revoked ';

/** The tenants in a control database. It is reached on connections of its own, outside any tenant's transaction. */
export class Registry implements TenantSource {
  /** Only a row edited by hand takes this long to be noticed. Other changes raise the revision, which is polled. */
  readonly lifetime = 60_000;
  /** Where its own tables are. */
  readonly place: Place;
  readonly #target: ConnectionOptions;
  /** The claim of the row that each answer came from. Every call of `add` makes a new one. */
  readonly #claims = new WeakMap<TenantInfo, string | undefined>();
  #db: Promise<Database> | undefined;

  /** @param read Checks a stored placement against the servers that this process has. */
  constructor(
    target: ConnectionTarget,
    private readonly servers: ReadonlyMap<string, Server>,
    private readonly read: (stored: TenantInfo) => TenantInfo,
  ) {
    const owner = 'the tenant registry';
    this.place = placeOf({}, new Server('default', readTarget(target, owner), new Events()));
    // `options` overrides `url`, so the target may ask for more connections.
    this.#target = { url: { maxConnections: 2 }, options: target } as unknown as ConnectionOptions;
  }

  open(): Promise<Database> {
    return (this.#db ??= this.#connect());
  }

  async get(id: string): Promise<TenantInfo | undefined> {
    const stored = await this.find(id);
    return stored && this.#checked(stored);
  }

  /** As it is stored, even if its server is no longer configured. */
  async find(id: string): Promise<TenantInfo | undefined> {
    return (await this.#select(sql`id_key = ${keyOf(id)}`)).find((tenant) => tenant.id === id);
  }

  async list(): Promise<TenantInfo[]> {
    return (await this.stored()).map((stored) => this.#checked(stored));
  }

  async stored(): Promise<TenantInfo[]> {
    return (await this.#select(sql`1 = 1`)).sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  generationOf(info: TenantInfo): string | undefined {
    return this.#claims.get(info);
  }

  async revision(): Promise<number> {
    return Number(await (await this.open()).fetchColumn('SELECT revision FROM tenon_registry', undefined, QUICKLY));
  }

  /**
   * Records a tenant as `provisioning`, and returns the claim that finishes or withdraws it. It takes over from an
   * earlier call for the same placement that has not finished, whose process may have died.
   */
  async claim(tenant: TenantInfo): Promise<string> {
    const db = await this.open();
    const format = await readFormat(db);
    if (format !== FORMAT) throw otherFormat(format);
    const claim = randomUUID();
    const row = rowOf({ ...tenant, status: 'provisioning' }, this.#placeOf(tenant)!);
    try {
      await db.insert('tenon_tenants', { ...row, claim });
    } catch (error) {
      if (!hasCode(error, 'UNIQUE_VIOLATION')) throw error;
      const [holder] = await this.#select(sql`id_key = ${row.id_key}`);
      if (!holder) throw placeTaken(tenant, (await this.neighbours(tenant, 'schema'))[0]);
      const { id_key, placement, status } = row;
      const { affectedRows } = await db.update('tenon_tenants', { claim }, { id_key, placement, status });
      if (affectedRows === 0) throw holder.id === tenant.id ? alreadyThere(holder) : sameId(tenant.id, holder.id);
    }

    // Check after the insert, so that of two concurrent calls for one place at least one sees the other.
    const [rival] = await this.neighbours(tenant, 'schema', tenant.shared);
    if (!rival) return claim;
    await this.remove(tenant.id, claim);
    throw placeTaken(tenant, rival);
  }

  async holds(id: string, claim: string): Promise<boolean> {
    return (await this.#select(sql`id_key = ${keyOf(id)} AND claim = ${claim}`)).length > 0;
  }

  /** Whether there was such a tenant, with that claim if one is given. */
  setStatus(id: string, status: TenantStatus, claim?: string): Promise<boolean> {
    return this.#change((db) => db.update('tenon_tenants', { status }, { id_key: keyOf(id), ...(claim && { claim }) }));
  }

  /**
   * Suspends a tenant and gives it a new claim, which fails its open scopes in every process. The row stays, so nobody
   * else can take its place yet. Returns the claim, or nothing if the row has changed since `stored` was read.
   */
  async revoke(stored: TenantInfo): Promise<string | undefined> {
    const claim = this.#claims.get(stored)!;
    if (stored.status !== 'active' && claim.startsWith(REVOKED)) return claim;
    const revoked = { claim: REVOKED + randomUUID(), status: stored.status === 'active' ? 'suspended' : stored.status };
    const where = { id_key: keyOf(stored.id), claim, status: stored.status };
    return (await this.#change((db) => db.update('tenon_tenants', revoked, where))) ? revoked.claim : undefined;
  }

  remove(id: string, claim?: string): Promise<boolean> {
    return this.#change((db) => db.delete('tenon_tenants', { id_key: keyOf(id), ...(claim && { claim }) }));
  }

  /** The other tenants in the same database, or in the same schema of it. */
  async neighbours(tenant: TenantInfo, within: 'database' | 'schema', unsharedOnly = false): Promise<TenantInfo[]> {
    const place = this.#placeOf(tenant)!;
    const { database_key, schema_key } = placeKeys(place);
    const inSchema = within === 'schema' ? sql` AND schema_key = ${schema_key}` : sql``;
    const unshared = unsharedOnly ? sql` AND seat_key <> id_key` : sql``;
    return (await this.#select(sql`database_key = ${database_key}${inSchema}${unshared}`)).filter((other) => {
      // Two names may stand for one server, and one that is not configured here may stand for any.
      const { address, database } = this.#placeOf(other) ?? place;
      return other.id !== tenant.id && address === place.address && foldName(database) === foldName(place.database);
    });
  }

  async close(): Promise<void> {
    await (await this.#db?.catch(() => undefined))?.close();
  }

  async #connect(): Promise<Database> {
    let db: Database | undefined;
    try {
      db = await connect(this.#target);
      await prepareTables(db);
      return db;
    } catch (error) {
      await db?.close();
      if (!(error instanceof TenonError) || error.code === 'INVALID_CONFIG') throw error;
      throw new TenonError(error.code, `The tenant registry cannot be opened. ${error.message}`, {
        cause: error.cause,
      });
    }
  }

  #checked(stored: TenantInfo): TenantInfo {
    const info = this.read(stored);
    this.#claims.set(info, this.#claims.get(stored));
    return info;
  }

  #placeOf(tenant: TenantInfo): Place | undefined {
    const server = this.servers.get(tenant.server);
    return server && placeOf(tenant, server);
  }

  async #select(where: Fragment): Promise<TenantInfo[]> {
    const query = sql`SELECT placement, status, claim FROM tenon_tenants WHERE ${where}`;
    const rows = await (await this.open()).fetchAll<TenantRow & { claim: string }>(query, undefined, QUICKLY);
    return rows.map((row) => {
      const tenant = tenantOf(row);
      this.#claims.set(tenant, row.claim);
      return tenant;
    });
  }

  async #change(write: (db: Database) => Promise<{ affectedRows: number }>): Promise<boolean> {
    const db = await this.open();
    return db.transaction(async () => {
      const counted = await db.execute(sql`UPDATE tenon_registry SET revision = revision + 1 WHERE format = ${FORMAT}`);
      // A newer Tenon has upgraded the registry since this process opened it.
      if (counted.affectedRows === 0) throw otherFormat(await readFormat(db));
      return (await write(db)).affectedRows > 0;
    });
  }
}

const alreadyThere = ({ id, status }: TenantInfo): Error =>
  status === 'provisioning'
    ? invalidConfig(`Tenant ${quoted(id)} is being set up in another place. Remove it first, or give the same place.`)
    : sameId(id, id);

const placeTaken = ({ id }: TenantInfo, other: TenantInfo | undefined): Error =>
  invalidConfig(
    `Tenant ${quoted(id)} cannot have the place of ${other ? `tenant ${quoted(other.id)}` : 'another tenant'}. ` +
      'Give it a database or a schema of its own; tenants in the same tables must all be shared.',
  );
