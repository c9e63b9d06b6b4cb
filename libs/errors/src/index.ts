export { checkKeys, isPlainObject } from './known-keys';
export { checkLimit, LIMITS } from './limits';
export {
  type ErrorCode,
  type ErrorDetails,
  hasCode,
  invalidConfig,
  invalidModel,
  invalidQuery,
  TenonError,
  unsupported,
  type ValidationIssue,
} from './tenon-error';
export { warn } from './warn';
export { didYouMean, kindOf, messageOf, quoted } from './wording';
