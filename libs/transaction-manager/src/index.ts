export type { Caller } from './caller';
export type { Frame } from './frame';
export type { TransactionFrame } from './frames';
export { type OpenTransaction, TransactionManager } from './transaction-manager';
export type { TransactionOptions } from './transaction-options';
