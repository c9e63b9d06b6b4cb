export { checkModels, type ModelCheck } from './check-models';
export { type DiffSide, diffTenants } from './diff-tenants';
export { type Drift, type DriftGroup, findDrift } from './find-drift';
