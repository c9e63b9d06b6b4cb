export { describeDifferences } from './describe-differences';
