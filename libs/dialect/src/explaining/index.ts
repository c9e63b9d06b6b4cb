export type { Explainer } from './explainer';
export { explainerOf } from './engines';
