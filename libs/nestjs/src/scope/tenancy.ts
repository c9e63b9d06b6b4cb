import { Inject, Injectable } from '@nestjs/common';
import { checkKeys, invalidQuery, kindOf, quoted, TenonError } from '@tenon/errors';
import { kernelOf, Orm } from '@tenon/orm';
import { Entry } from '@tenon/tenancy';
import { activeTenant } from './active-tenant';
import { RequestScopes } from './request-scopes';
import { WorkRunner } from './work-runner';

export interface JobOptions {
  /** Needed unless the ORM serves one database. */
  tenant?: string | null | undefined;
  /** What errors and profiles call the job. */
  name?: string | undefined;
}

export interface QueueJob {
  readonly name: string;
  readonly data: unknown;
}

const tenantInData = ({ data }: QueueJob): JobOptions['tenant'] => (data as JobOptions | null | undefined)?.tenant;

/** Gives a tenant to the work that `resolveTenant` does not cover. */
@Injectable()
export class Tenancy {
  readonly #orm: Orm;
  readonly #requests: RequestScopes;
  readonly #runner: WorkRunner;

  /** @internal */
  constructor(
    @Inject(Orm) orm: Orm,
    @Inject(RequestScopes) requests: RequestScopes,
    @Inject(WorkRunner) runner: WorkRunner,
  ) {
    this.#orm = orm;
    this.#requests = requests;
    this.#runner = runner;
  }

  /** For a guard. A request gets its tenant once: naming another after that is CROSS_TENANT. */
  setTenant(request: object, id: string): Promise<void> {
    return this.#requests.setTenant(request, id);
  }

  /** Runs a job or a message in a scope of its own. It inherits no tenant, record or transaction from its caller. */
  async runJob<T>(options: JobOptions, fn: () => T | Promise<T>): Promise<T> {
    checkKeys(options, ['tenant', 'name'], 'runJob');
    if (typeof fn !== 'function') throw invalidQuery(`runJob takes a function, not ${kindOf(fn)}.`);
    const { tenant, name = 'job' } = options;
    const kernel = kernelOf(this.#orm);
    const entry = new Entry(undefined, undefined);
    return this.#runner.run({ kind: 'job', name, entry }, async () => {
      if (kernel.directory && (tenant ?? '') === '') {
        throw new TenonError('NO_TENANT', `The job ${quoted(name)} names no tenant. Put the tenant's id in its data.`);
      }
      entry.setTenant(await activeTenant(kernel, tenant));
      return fn();
    });
  }

  /** Makes a BullMQ processor run each job through `runJob`. The tenant is `job.data.tenant` by default. */
  processor<Job extends QueueJob, Rest extends unknown[], T>(
    handle: (job: Job, ...rest: Rest) => T | Promise<T>,
    tenantOf: (job: Job) => JobOptions['tenant'] = tenantInData,
  ): (job: Job, ...rest: Rest) => Promise<T> {
    if (typeof handle !== 'function' || typeof tenantOf !== 'function') {
      throw invalidQuery("processor takes the function that does a job, and optionally one that gives a job's tenant.");
    }
    const processor = async (job: Job, ...rest: Rest): Promise<T> =>
      this.runJob({ name: job.name, tenant: tenantOf(job) }, () => handle(job, ...rest));
    // BullMQ passes an AbortSignal only to a processor that declares the parameter.
    return Object.defineProperty(processor, 'length', { value: handle.length });
  }
}
