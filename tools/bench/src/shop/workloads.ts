import { deepEqual, equal } from 'node:assert/strict';
import type { Contender, Engine, Timed } from '../contenders/contender';
import { keys, newOrder, newProduct, ORDERS_EACH, product, SHELVES_EACH, type Sizes, STORES_EACH } from './data';
import { WIDE_COLUMNS } from './schema';
import { storedMoment, storedProduct, verifyCustomers, verifyProducts, verifyRecord, verifyRecords } from './verify';

/** A look into the database that owes nothing to the contender. */
export interface Witness {
  readonly engine: Engine;
  readonly query: (sql: string) => Promise<Record<string, unknown>[]>;
}

/** A turn makes calls 1, 2, 3, ... until its time is up. Only what a call passes to `timed` is on the clock. */
export interface Workload {
  readonly title: string;
  readonly mostCalls?: number;
  readonly run: (contender: Contender, call: number, timed: Timed) => Promise<unknown>;
  readonly verify?: (result: unknown, call: number) => void;
  /** Checks what a turn wrote, and undoes it. */
  readonly settle?: (witness: Witness, calls: number) => Promise<void>;
}

const count = (value: number): string => value.toLocaleString('en');

function reads(sizes: Sizes): Record<'find' | 'find-50' | 'load' | 'load-graph', Workload> {
  const keyOf = (call: number): number => ((call * 7919) % sizes.products) + 1;
  const fiftyKeys = (call: number): number[] => keys(50).map((at) => keyOf(call * 50 + at));
  return {
    find: {
      title: 'Find by key',
      run: (contender, call, timed) => timed(() => contender.findByKey(keyOf(call))),
      verify: (result, call) => verifyRecord(result, product(keyOf(call))),
    },
    'find-50': {
      title: '50 finds by key at once, pool of 10',
      run(contender, call, timed) {
        const ids = fiftyKeys(call);
        return timed(() => Promise.all(ids.map((id) => contender.findByKey(id))));
      },
      verify: (result, call) => verifyRecords(result as unknown[], fiftyKeys(call).map(product)),
    },
    load: {
      title: `Load ${count(sizes.products)} rows of 10 mixed columns`,
      run: (contender, _, timed) => timed(() => contender.loadProducts(sizes.products)),
      verify: (result) => verifyProducts(result, sizes.products),
    },
    'load-graph': {
      title: `Load ${count(sizes.customers)} customers with their orders and items`,
      run: (contender, _, timed) => timed(() => contender.loadCustomers(sizes.customers)),
      verify: (result) => verifyCustomers(result, sizes.customers),
    },
  };
}

/** Call n gives product n the stock -n. */
async function settleStock({ query }: Witness, calls: number): Promise<void> {
  const changed = await query('SELECT * FROM product WHERE stock <> id % 500 ORDER BY id');
  verifyRecords(
    changed.map(storedProduct),
    keys(calls).map((id) => ({ ...product(id), stock: -id })),
  );
  await query(`UPDATE product SET stock = id % 500 WHERE id <= ${calls}`);
}

function updates(sizes: Sizes): Record<'change' | 'change-in-batch' | 'save-graph', Workload> {
  return {
    change: {
      title: 'Load one, change it, save',
      mostCalls: sizes.products,
      run: (contender, call, timed) => timed(() => contender.changeOne(call, -call)),
      settle: settleStock,
    },
    'change-in-batch': {
      title: `Load ${count(sizes.batch)}, change one, save them all`,
      mostCalls: sizes.batch,
      run: (contender, call, timed) => timed(() => contender.changeOneOfMany(sizes.batch, call, -call)),
      settle: settleStock,
    },
    'save-graph': {
      title: `Save a ${sizes.regions} x ${STORES_EACH} x ${SHELVES_EACH} x 1 graph with one changed leaf`,
      mostCalls: 10,
      run: (contender, call, timed) => contender.saveGraph!(sizes.regions, call, 'changed', timed),
      verify: (result) => equal((result as unknown[]).length, sizes.regions),
      async settle({ query }, calls) {
        const changed = await query("SELECT id FROM label WHERE name = 'changed' ORDER BY id");
        deepEqual(
          changed.map(({ id }) => id),
          keys(calls),
        );
        await query(`UPDATE label SET name = 'as stored' WHERE id <= ${calls}`);
      },
    },
  };
}

function inserts(sizes: Sizes): Record<'save-order' | 'insert' | 'insert-records', Workload> {
  const insert = (title: string, method: (contender: Contender) => Contender['insertRows']): Workload => ({
    title,
    run(contender, _, timed) {
      const rows = keys(sizes.inserts).map(newProduct);
      return timed(() => method(contender)(rows));
    },
    async settle({ engine, query }, calls) {
      const rows = keys(sizes.inserts).map(newProduct);
      verifyRecords(
        (await query('SELECT * FROM draft ORDER BY id')).map(storedProduct),
        keys(calls).flatMap(() => rows),
      );
      await query(engine === 'sqlite' ? 'DELETE FROM draft' : 'TRUNCATE TABLE draft');
    },
  });
  return {
    'save-order': {
      title: 'Save a new order with 10 items',
      run(contender, call, timed) {
        const order = newOrder(call);
        return timed(() => contender.saveOrder(order));
      },
      verify: (id) => equal(Number(id) > sizes.customers * ORDERS_EACH, true, 'The order was given no key.'),
      async settle({ query }, calls) {
        const stored = await query(`SELECT item.*, customer_id, placed_at FROM orders JOIN item ON order_id = orders.id
          WHERE status = 'new' ORDER BY order_id, item.id`);
        verifyRecords(
          stored.map((row) => ({ ...row, customerId: row.customer_id, placedAt: storedMoment(row.placed_at) })),
          keys(calls)
            .map(newOrder)
            .flatMap(({ items, status, ...order }) => items.map((item) => ({ ...item, ...order }))),
        );
        const first = Number(stored[0]!.order_id);
        await query(`DELETE FROM item WHERE order_id >= ${first}; DELETE FROM orders WHERE id >= ${first}`);
      },
    },
    insert: insert(`Insert ${count(sizes.inserts)} rows`, (contender) => contender.insertRows),
    'insert-records': insert(
      `Insert ${count(sizes.inserts)} rows as records`,
      (contender) => contender.insertRecords ?? contender.insertRows,
    ),
  };
}

function describe(sizes: Sizes): Workload {
  return {
    title: `Describe ${sizes.tables} tables`,
    run: (contender, _, timed) => timed(() => contender.describe!()),
    verify(result) {
      const found = new Map((result as { name: string }[]).map((table) => [table.name, table]));
      for (const name of keys(sizes.tables).map((at) => `t${at}`)) {
        deepEqual(found.get(name), { name, columns: WIDE_COLUMNS, references: 1 });
      }
    },
  };
}

export const ROWS = [
  'find',
  'find-50',
  'load',
  'load-graph',
  'change',
  'save-order',
  'insert',
  'insert-records',
  'change-in-batch',
] as const;
export const WORKLOADS = [...ROWS, 'save-graph', 'describe'] as const;
export type WorkloadName = (typeof WORKLOADS)[number];

export function workloadOf(name: WorkloadName, sizes: Sizes): Workload {
  return { ...reads(sizes), ...updates(sizes), ...inserts(sizes), describe: describe(sizes) }[name];
}
