import { Body, Get, HttpCode, Inject, Param, Post, Query } from '@nestjs/common';
import { quoted } from '@tenon/errors';
import type { JobRunner } from '@tenon/jobs';
import { GuardedController } from '../access/controllers';
import type { Job, JobsPage } from '../api/contract';
import { cursorAt, positionOf } from '../api/paging';
import { notFound } from '../api/refusal';
import { checked, Empty, JobsQuery, NewJob, type Parsed } from '../api/requests';
import { Fleet } from '../fleet/fleet';
import { JOBS } from '../settings/injection-tokens';
import { describeJob } from './describe-job';

@GuardedController('api/jobs')
export class JobsController {
  constructor(
    @Inject(JOBS) private readonly jobs: JobRunner,
    @Inject(Fleet) private readonly fleet: Fleet,
  ) {}

  @Get()
  async list(@Query(checked(JobsQuery)) query: Parsed<typeof JobsQuery>): Promise<JobsPage> {
    const { state, limit } = query;
    const offset = positionOf(query);
    const [found, counts, hasWorker] = await Promise.all([
      this.jobs.list({ state, offset, limit: limit + 1 }),
      this.jobs.counts(),
      this.jobs.hasWorker(),
    ]);
    const nextCursor = found.length > limit ? cursorAt(offset + limit) : null;
    return { items: found.slice(0, limit).map(describeJob), nextCursor, counts, hasWorker };
  }

  @Post()
  @HttpCode(202)
  async add(@Body(checked(NewJob)) job: Parsed<typeof NewJob>): Promise<{ id: string }> {
    if (job.name === 'warm-all') return { id: await this.jobs.add(job.name, {}) };
    const { tenant } = await this.fleet.get(job.tenant);
    return { id: await this.jobs.add(job.name, { tenant: tenant.id }) };
  }

  @Get(':id')
  async get(@Param('id') id: string): Promise<Job> {
    const job = await this.jobs.get(id);
    if (!job) throw notFound(`There is no job ${quoted(id)}. Those that have ended are kept only for a while.`);
    return describeJob(job);
  }

  @Post(':id/retry')
  @HttpCode(200)
  async retry(@Param('id') id: string, @Body(checked(Empty)) _body: unknown): Promise<Job> {
    await this.jobs.retry(id);
    return this.get(id);
  }
}
