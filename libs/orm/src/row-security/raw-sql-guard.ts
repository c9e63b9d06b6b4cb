import { BoundedCache, type Route } from '@tenon/db-adapter';
import { quoted, TenonError, warn } from '@tenon/errors';
import type { Slot } from '@tenon/scope';
import type { Tenant } from '@tenon/tenancy';
import type { CatalogProvider } from '../fleet/tenant-access';
import type { OrmSettings } from '../options/read-orm-options';
import type { TenantSchemas } from '../schemas/tenant-schemas';
import { screenBypasses } from './policy-bypass';
import { audit, isSecured } from './row-security';

/** How long an audit holds, unless this process changes the schema. */
const TRUSTED_FOR_MS = 5000;
const PROBLEMS_SHOWN = 3;

interface GuardHost extends CatalogProvider {
  readonly settings: Pick<OrmSettings, 'tenantColumn' | 'allowRawSql'>;
  readonly rawSqlFor: Slot<string>;
}

type Schemas = Pick<TenantSchemas, 'of' | 'recheck'>;

interface AuditResult {
  readonly problems: readonly string[];
  readonly until: number;
  readonly schemaVersion: number;
}

/** Keeps raw SQL out of shared tables, unless the user has opted in or row-level security is found to hold it. */
export class RawSqlGuard {
  readonly #audits = new BoundedCache<string, AuditResult>(10_000);
  readonly #warned = new Set<string>();

  constructor(private readonly host: GuardHost) {}

  /** Returns a promise only when it has to ask the database. */
  allowStatement(tenant: Tenant): Promise<void> | void {
    if (this.#isUnrestricted(tenant)) return;
    // A failed audit is always repeated, so that fixing its cause takes effect at once.
    if (!isSecured(tenant) || this.#current(tenant)?.problems.length === 0) return this.allowFragment(tenant);
    return this.#audit(tenant).then(() => this.allowFragment(tenant));
  }

  /** For `sql` inside a model's statement, which is built without waiting. It goes by the last audit. */
  allowFragment(tenant: Tenant): void {
    if (this.#isUnrestricted(tenant)) return;
    const problems = isSecured(tenant) ? this.#audits.get(keyOf(tenant))?.problems : undefined;
    if (!problems) throw needsOptIn(tenant, this.host.settings.tenantColumn);
    if (problems.length > 0) throw notHeld(tenant, problems);
  }

  /** Looks at the text of a statement that has been allowed, for what no policy would confine. */
  screen(tenant: Tenant, ...statement: Parameters<NonNullable<Route['screen']>>): Promise<void> | undefined {
    return screenBypasses(tenant, this.#isUnrestricted(tenant), ...statement);
  }

  /** Models ask for the schema before they build a statement, which is the moment to bring the audit up to date. */
  auditing(schemas: Schemas): Schemas {
    return {
      of: (tenant) =>
        isSecured(tenant) && !this.#isUnrestricted(tenant) && !this.#current(tenant)
          ? this.#audit(tenant).then(() => schemas.of(tenant))
          : schemas.of(tenant),
      recheck: (tenant, used) => schemas.recheck(tenant, used),
    };
  }

  #isUnrestricted({ shared, id }: Tenant): boolean {
    return !shared || this.host.settings.allowRawSql || this.host.rawSqlFor.get() === id;
  }

  #current(tenant: Tenant): AuditResult | undefined {
    const result = this.#audits.get(keyOf(tenant));
    return result?.schemaVersion === tenant.route.server.schemaVersion && result.until > Date.now()
      ? result
      : undefined;
  }

  async #audit(tenant: Tenant): Promise<void> {
    const { schemaVersion } = tenant.route.server;
    const { problems, advice } = await audit(this.host, tenant);
    if (advice.length > 0 && !this.#warned.has(tenant.location)) {
      this.#warned.add(tenant.location);
      warn(
        `No policy applies to TRUNCATE, and ${advice[0]}`,
        'run `tenon tenant secure` again to take that privilege away.',
      );
    }
    this.#audits.set(keyOf(tenant), { problems, schemaVersion, until: Date.now() + TRUSTED_FOR_MS });
  }
}

/** The same for tenants that have the same tables and the same login. */
const keyOf = ({ route, location }: Tenant): string => `${route.server.name}\0${route.pool}\0${location}`;

const needsOptIn = ({ id }: Tenant, column: string): TenonError =>
  new TenonError(
    'CROSS_TENANT',
    `Tenant ${quoted(id!)} shares its tables, and Tenon cannot confine raw SQL to its rows. ` +
      `Filter by ${column} yourself inside orm.withRawSql(fn), or turn on rowSecurity.`,
  );

function notHeld({ id }: Tenant, problems: readonly string[]): TenonError {
  const more = problems.length > PROBLEMS_SHOWN ? `; and ${problems.length - PROBLEMS_SHOWN} more` : '';
  return new TenonError(
    'CROSS_TENANT',
    `Row-level security would not hold raw SQL to tenant ${quoted(id!)}: ${problems.slice(0, PROBLEMS_SHOWN).join('; ')}${more}. ` +
      'Connect as an ordinary role, and run `tenon tenant secure`.',
  );
}
