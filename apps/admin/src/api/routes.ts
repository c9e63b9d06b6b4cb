import { z } from 'zod';
import * as answers from './answers';
import type { Routes } from './contract';
import * as requests from './requests';

export interface RouteDescription<Answer = unknown> {
  readonly summary: string;
  readonly query?: z.ZodObject;
  readonly body?: z.ZodType;
  /** 200 by default. */
  readonly status?: number;
  readonly answer: z.ZodType<Answer>;
}

const { Empty, PageQuery, WindowQuery } = requests;
const { countedPage, Job, page, SchemaSnapshot, StatementShape, TenantDetail } = answers;

export const ROUTES: { readonly [Route in keyof Routes]: RouteDescription<Routes[Route]['answer']> } = {
  'GET /healthz': { summary: 'Whether the admin is up', answer: z.object({ status: z.literal('ok') }) },
  'GET /metrics': { summary: "The fleet's metrics, in Prometheus's text format", answer: z.string() },
  'GET /api/openapi.json': { summary: 'This document', answer: z.looseObject({ openapi: z.string() }) },
  'GET /api/session': { summary: 'What the caller may do, and what is configured', answer: answers.Session },
  'GET /api/overview': { summary: 'The state of the fleet', query: WindowQuery, answer: answers.Overview },

  'GET /api/tenants': {
    summary: 'Tenants, by id',
    query: requests.TenantsQuery,
    answer: countedPage(answers.TenantSummary),
  },
  'POST /api/tenants': {
    summary: 'Add a tenant, and set it up',
    body: requests.NewTenant,
    status: 201,
    answer: TenantDetail,
  },
  'GET /api/tenants/:id': { summary: 'One tenant', answer: TenantDetail },
  'GET /api/tenants/:id/schema': { summary: "A tenant's schema", answer: SchemaSnapshot },
  'POST /api/tenants/:id/warm': { summary: "Read a tenant's schema into the cache", body: Empty, answer: TenantDetail },
  'POST /api/tenants/:id/invalidate': {
    summary: "Drop a tenant's schema from the cache",
    body: Empty,
    answer: TenantDetail,
  },
  'POST /api/tenants/:id/suspend': { summary: 'Stop serving a tenant', body: Empty, answer: TenantDetail },
  'POST /api/tenants/:id/resume': { summary: 'Serve a tenant again', body: Empty, answer: TenantDetail },

  'GET /api/schemas': {
    summary: 'Schema versions, the most used first',
    query: PageQuery,
    answer: answers.SchemasPage,
  },
  'GET /api/schemas/:fingerprint': { summary: 'One schema version', answer: SchemaSnapshot },
  'GET /api/schemas/:fingerprint/diff/:other': { summary: 'How two versions differ', answer: answers.SchemaComparison },

  'GET /api/profiles': {
    summary: 'Profiles, the newest first',
    query: requests.ProfilesQuery,
    answer: page(answers.ProfileSummary),
  },
  'GET /api/profiles/:id': { summary: 'One profile, with its statements', answer: answers.Profile },
  'GET /api/statements': {
    summary: 'Statements, grouped by shape',
    query: requests.StatementsQuery,
    answer: countedPage(StatementShape),
  },
  'GET /api/statements/:id': { summary: 'One shape', query: WindowQuery, answer: StatementShape },
  'GET /api/statements/:id/plan': {
    summary: 'The plan of a SELECT, which is not run',
    query: requests.PlanQuery,
    answer: answers.Plan,
  },

  'GET /api/jobs': { summary: 'Jobs, the newest first', query: requests.JobsQuery, answer: answers.JobsPage },
  'POST /api/jobs': {
    summary: 'Queue a job',
    body: requests.NewJob,
    status: 202,
    answer: z.object({ id: z.string() }),
  },
  'GET /api/jobs/:id': { summary: 'One job', answer: Job },
  'POST /api/jobs/:id/retry': { summary: 'Try a failed job again', body: Empty, answer: Job },

  'GET /api/migrations': { summary: 'The migrations, and the latest run', answer: answers.Migrations },
  'GET /api/migrations/tenants': {
    summary: "Each tenant's standing, the worst first",
    query: requests.MigrationTenantsQuery,
    answer: countedPage(answers.TenantMigration),
  },
  'POST /api/migrations/runs': {
    summary: 'Apply what is pending',
    body: requests.NewMigrationRun,
    status: 202,
    answer: answers.MigrationRun,
  },
};
