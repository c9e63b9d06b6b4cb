export { type GeneratedFile, generateFiles } from './generate-files';
export { modelsFromSnapshot } from './models-from-snapshot';
