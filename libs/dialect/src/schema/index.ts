export * from './schema-model';
