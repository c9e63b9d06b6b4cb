export { describeDifferences, listDifferences } from './describe-differences';
export { type DiffOptions, diffSchemas, diffScript, type SchemaDiff } from './diff-schemas';
export { otherObjectWork, readOtherObjects } from './other-objects';
