export { TenonAdminModule, type TenonAdminOptions } from '@tenon/admin';
export {
  fromHeader,
  fromPath,
  fromSubdomain,
  getRepositoryToken,
  InjectRepository,
  Tenancy,
  TenonHealth,
  TenonModule,
  toHttpException,
  Transactional,
} from '@tenon/nestjs';
export type {
  HealthOptions,
  HealthReport,
  JobOptions,
  QueueJob,
  ResolverOptions,
  TenantResolver,
  TenonModuleAsyncOptions,
  TenonModuleOptions,
} from '@tenon/nestjs';
