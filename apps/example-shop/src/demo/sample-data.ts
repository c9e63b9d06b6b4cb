import type { Database } from 'tenon-orm';
import type { OrderStatus } from '../models';
import { totalOf } from '../orders/total';
import { Dice } from './dice';

export const SAMPLE_SIZE = { customers: 40, products: 36, orders: 150 };

// The customers are made-up businesses, at addresses that cannot exist.
const PLACES = ['Amber', 'Birch', 'Cobble', 'Drift', 'Ember', 'Fern', 'Gable', 'Heron', 'Inlet', 'Juniper'];
const ENDINGS = ['brook', 'field', 'gate', 'hollow', 'moor', 'wharf'];
const TRADES = ['Joinery', 'Boatyard', 'Cabinets', 'Interiors', 'Framing', 'Workshop'];
export const COUNTRIES = ['Brazil', 'Canada', 'Germany', 'India', 'Japan', 'Kenya', 'Norway'];

const GRADES = ['Apprentice', 'Journeyman', 'Master'];
const TOOLS = {
  saws: ['tenon saw', 'dovetail saw', 'coping saw'],
  chisels: ['mortise chisel', 'paring chisel', 'gouge'],
  planes: ['block plane', 'jack plane', 'spokeshave'],
  marking: ['marking gauge', 'try square', 'sliding bevel'],
};
export const CATEGORIES = Object.keys(TOOLS);

const STATUSES: OrderStatus[] = ['shipped', 'shipped', 'shipped', 'paid', 'paid', 'open', 'open', 'cancelled'];
const FIRST_ORDER = Date.UTC(2026, 0, 5);
const MINUTES_A_DAY = 24 * 60;

const idsUpTo = (count: number): number[] => Array.from({ length: count }, (_, at) => at + 1);

/** Fills the empty tables. The same seed gives the same rows. */
export async function insertSampleData(db: Database, seed: string): Promise<void> {
  const dice = new Dice(seed);

  const customers = idsUpTo(SAMPLE_SIZE.customers).map((id) => {
    const place = dice.pick(PLACES) + dice.pick(ENDINGS);
    const email = `orders@${place.toLowerCase()}-${id}.example`;
    return { id, name: `${place} ${dice.pick(TRADES)}`, email, country: dice.pick(COUNTRIES) };
  });

  const products = Object.entries(TOOLS)
    .flatMap(([category, tools]) => tools.map((tool) => ({ category, tool, base: dice.between(9, 45) })))
    .flatMap(({ category, tool, base }) =>
      GRADES.map((grade, rank) => ({ category, name: `${grade} ${tool}`, price: `${base * (rank + 1)}.90` })),
    )
    .map((product, at) => ({ id: at + 1, sku: `TOOL-${101 + at}`, ...product, stock: dice.between(100, 500) }));

  const orders = idsUpTo(SAMPLE_SIZE.orders).map((id) => {
    const chosen = new Set(idsUpTo(dice.between(1, 5)).map(() => dice.pick(products)));
    const lines = [...chosen].map(({ id, price }) => ({
      productId: id,
      quantity: dice.between(1, 4),
      unitPrice: price,
    }));
    const minutes = id * MINUTES_A_DAY + dice.between(0, MINUTES_A_DAY - 1);
    const row = {
      id,
      customer_id: dice.pick(customers).id,
      status: dice.pick(STATUSES),
      placed_at: new Date(FIRST_ORDER + minutes * 60_000),
      total: totalOf(lines),
    };
    const lineRows = lines.map(({ productId, quantity, unitPrice }) => ({
      order_id: id,
      product_id: productId,
      quantity,
      unit_price: unitPrice,
    }));
    return { row, lineRows };
  });

  const tables = {
    customer: customers,
    product: products,
    order: orders.map(({ row }) => row),
    order_line: orders.flatMap(({ lineRows }) => lineRows),
  };
  await db.transaction(async () => {
    for (const [table, rows] of Object.entries(tables)) await db.insert(table, rows);
  });
}
