export type * from './api/contract';
