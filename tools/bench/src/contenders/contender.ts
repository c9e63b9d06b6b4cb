import type { NewOrder, NewProduct } from '../shop/data';

export const ENGINES = ['postgres', 'mysql', 'sqlite'] as const;
export type Engine = (typeof ENGINES)[number];

export const POOL_SIZE = 10;

export interface Target {
  readonly engine: Engine;
  /** For SQLite, `sqlite:` and the file's path. */
  readonly url: string;
  /** Turns on Tenon's profiler. */
  readonly profiler?: { readonly redis: string };
}

export const fileOf = (url: string): string => url.slice('sqlite:'.length);

/** Puts some work on the clock. */
export type Timed = <T>(work: () => Promise<T>) => Promise<T>;

/** One library's way to do each workload. Every call stands for a request, and starts with nothing loaded. */
export interface Contender {
  readonly findByKey: (id: number) => Promise<unknown>;
  /** Those with keys up to `count`, in order. */
  readonly loadProducts: (count: number) => Promise<unknown[]>;
  /** The same, each with its `orders` and their `items`. */
  readonly loadCustomers: (count: number) => Promise<unknown[]>;
  /** Loads the whole product, and stores its new stock. */
  readonly changeOne: (id: number, stock: number) => Promise<unknown>;
  /** Loads `count` products and changes one. A library that does not track changes is told which. */
  readonly changeOneOfMany: (count: number, id: number, stock: number) => Promise<unknown>;
  /** All or nothing. Resolves to the order's key. */
  readonly saveOrder: (order: NewOrder) => Promise<number>;
  /** Into `draft`, all or nothing. */
  readonly insertRows: (rows: NewProduct[]) => Promise<unknown>;
  /** The same, by way of records that get their keys, where the library has such a thing. */
  readonly insertRecords?: (rows: NewProduct[]) => Promise<unknown>;
  /** Loads `count` regions down to their labels, renames one label, and times the save. Resolves to the regions. */
  readonly saveGraph?: (count: number, labelId: number, name: string, timed: Timed) => Promise<unknown[]>;
  readonly describe?: () => Promise<{ name: string; columns: number; references: number }[]>;
  readonly close: () => Promise<unknown>;
}

/** What each contender's file exports as `open`. */
export type Open = (target: Target) => Promise<Contender>;
