export type { Caller } from './caller';
export type { Frame } from './frame';
export type { FrameObserver } from './frame-observer';
export type { OpenTransaction, TransactionFrame } from './frames';
export { TransactionManager } from './transaction-manager';
export { readTransactionOptions, type TransactionOptions } from './transaction-options';
