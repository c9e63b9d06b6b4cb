export { toHttpException } from './errors/to-http-exception';
export type { TenonModuleAsyncOptions, TenonModuleOptions } from './options/module-options';
export { fromHeader, fromPath, fromSubdomain, type ResolverOptions, type TenantResolver } from './options/resolvers';
export { type HealthOptions, type HealthReport, TenonHealth } from './providers/health';
export { getRepositoryToken, InjectRepository } from './providers/repositories';
export { Transactional } from './providers/transactional';
export { type JobOptions, type QueueJob, Tenancy } from './scope/tenancy';
export { TenonModule } from './tenon-module';
