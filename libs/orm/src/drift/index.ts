export { type Drift, type DriftGroup, findDrift } from './find-drift';
