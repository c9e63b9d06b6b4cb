export { Schema } from './schema';
export type { SchemaOptions } from './schema-place';
