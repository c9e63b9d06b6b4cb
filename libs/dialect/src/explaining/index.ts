export type { Explainer } from '../base/explainer';
export { explainerOf } from './engines';
