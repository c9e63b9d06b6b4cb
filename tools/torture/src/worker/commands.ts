import type * as Tenon from 'tenon-orm';
import type { Program, Tenant } from '../plan/plan';
import { type Application, type ApplicationOptions, openApplication } from './application';
import { openBooks } from './open-books';
import { runProgram } from './run-program';
import type { Log } from './step-runner';

/** All that a worker process can be asked to do. Arguments and results cross as JSON. */
export class Commands {
  #application?: Application;

  constructor(
    private readonly tenon: typeof Tenon,
    private readonly log: Log,
  ) {}

  async open(options: ApplicationOptions): Promise<void> {
    this.#application = await openApplication(this.tenon, options);
  }

  async close(): Promise<void> {
    await this.#application?.orm.close();
  }

  run(program: Program): Promise<void> {
    return runProgram(this.#application!, program, this.log);
  }

  /** It can be repeated after a failure, as can the commands below. */
  async addTenant(placement: Tenon.Placement): Promise<void> {
    const { tenants } = this.#orm;
    const known = (await tenants.list()).find(({ id }) => id === placement.id);
    if (known?.status !== 'active') await tenants.add(placement);
  }

  async secureTenant(id: string): Promise<void> {
    await this.#orm.tenants.enableRowSecurity(id);
  }

  openBooks(tenant: Tenant, mottoColumn: string): Promise<void> {
    return openBooks(this.#application!, tenant, mottoColumn);
  }

  async suspendTenant(id: string): Promise<void> {
    await this.#orm.tenants.suspend(id);
  }

  async resumeTenant(id: string): Promise<void> {
    await this.#orm.tenants.resume(id);
  }

  async removeTenant(id: string): Promise<void> {
    const { tenants } = this.#orm;
    if ((await tenants.list()).some((tenant) => tenant.id === id)) await tenants.remove(id, { drop: true });
  }

  async migrate(): Promise<void> {
    const { tenants } = await this.#orm.migrations.run({ lockTimeout: 1000 });
    const failed = tenants.find(({ status }) => status === 'failed');
    if (failed) throw new this.tenon.TenonError('MIGRATION_FAILED', `${failed.id}: ${JSON.stringify(failed.error)}`);
  }

  get #orm(): Tenon.Orm {
    return this.#application!.orm;
  }
}
