import { checkKeys, invalidConfig, kindOf, quoted, TenonError, unsupported } from '@tenon/errors';
import { detached } from '@tenon/scope';
import {
  checkId,
  type Placement,
  readPlacement,
  refuseEnginePlaceForNew,
  Registry,
  type TenantInfo,
  type TenantStatus,
  unknownTenant,
} from '@tenon/tenancy';
import { reportRowSecurity, type RowSecurityHost, type RowSecurityReport } from '../row-security/row-security';
import { addTenant, type AddTenantHost, type AddTenantOptions } from './add-tenant';
import { removeTenant, type RemoveTenantHost, type RemoveTenantOptions } from './remove-tenant';

type TenantsHost = AddTenantHost & RemoveTenantHost & RowSecurityHost;

export type { RemoveTenantOptions };

/** The ORM's tenants. Changing them needs `tenants: { registry }`, and never joins the caller's transaction. */
export class OrmTenants {
  readonly #host: TenantsHost;

  /** @internal */
  constructor(host: TenantsHost) {
    this.#host = host;
  }

  /** All tenants, whatever their status. */
  async list(): Promise<TenantInfo[]> {
    const source = this.#host.directory?.source;
    const tenants = await detached(() => (source instanceof Registry ? source.stored() : source?.list()));
    return tenants?.map((tenant) => ({ ...tenant })) ?? [];
  }

  /** A tenant as it is now, whatever its status, or UNKNOWN_TENANT. */
  async get(id: string): Promise<TenantInfo> {
    checkId(id);
    const { directory } = this.#host;
    const source = directory?.source;
    if (source instanceof Registry) return (await detached(() => source.find(id))) ?? Promise.reject(unknownTenant(id));
    directory?.expire(id);
    return { ...(await this.#host.tenants(id))[0]!.info! };
  }

  /** Registers a tenant, creates its database or schema if that is missing, migrates it and warms it. */
  async add(placement: Placement, options: AddTenantOptions = {}): Promise<TenantInfo> {
    const host = this.#host;
    const registry = this.#registry('add');
    checkKeys(placement, ['id', 'server', 'database', 'schema', 'shared'], 'a tenant', 'INVALID_CONFIG');
    checkFlags(options, ['create', 'migrate'], 'add');
    const info = readPlacement(placement, host.servers);
    refuseEnginePlaceForNew(info, host.servers.get(info.server)!);
    await detached(() => addTenant(host, registry, host.tenantFor(info), options));
    await host.tenantChanges.announce('changed', info.id);
    return info;
  }

  /** Refuses the tenant's new scopes with TENANT_SUSPENDED. Those that are open run to their end. */
  suspend(id: string): Promise<TenantInfo> {
    return this.#setStatus(id, 'suspended', 'suspend');
  }

  resume(id: string): Promise<TenantInfo> {
    return this.#setStatus(id, 'active', 'resume');
  }

  /** Takes a tenant out of the registry, and fails its open scopes. Its data stays unless `drop` is set. */
  async remove(id: string, options: RemoveTenantOptions = {}): Promise<void> {
    const host = this.#host;
    const registry = this.#registry('remove');
    checkFlags(options, ['drop'], 'remove');
    checkId(id);
    await detached(() => removeTenant(host, registry, id, options));
  }

  /** Gives each shared table its row-level security policy: those of one tenant, or of all. Repeat it for new tables. */
  async enableRowSecurity(id?: string): Promise<RowSecurityReport[]> {
    return detached(() => reportRowSecurity(this.#host, id, { enable: true }));
  }

  /** Reports the same, and changes nothing. */
  async checkRowSecurity(id?: string): Promise<RowSecurityReport[]> {
    return detached(() => reportRowSecurity(this.#host, id, { enable: false }));
  }

  async #setStatus(id: string, status: TenantStatus, call: string): Promise<TenantInfo> {
    const registry = this.#registry(call);
    const info = await this.get(id);
    if (info.status === 'provisioning') {
      throw new TenonError(
        'TENANT_SUSPENDED',
        `Tenant ${quoted(id)} is still being set up. Add it again to finish that, or remove it.`,
      );
    }
    if (!(await detached(() => registry.setStatus(id, status)))) throw unknownTenant(id);
    await this.#host.tenantChanges.announce('changed', id);
    return { ...info, status };
  }

  #registry(call: string): Registry {
    const source = this.#host.directory?.source;
    if (source instanceof Registry) return source;
    throw unsupported(`To ${call} a tenant, Tenon needs a registry of its own. Set tenants to { registry: URL }.`);
  }
}

/** Accepts only booleans, so that the string "false" cannot drop a database. */
function checkFlags(options: object, known: readonly string[], call: string): void {
  checkKeys(options, known, `tenants.${call}`, 'INVALID_CONFIG');
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && typeof value !== 'boolean')
      throw invalidConfig(`The option ${name} of tenants.${call} is true or false, not ${kindOf(value)}.`);
  }
}
