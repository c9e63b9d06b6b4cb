import { setTimeout as sleep } from 'node:timers/promises';
import type { Order } from '../models';
import { TENANT_HEADER } from '../shop.module';
import type { RunningShop } from '../start-shop';
import { Dice } from './dice';
import { CATEGORIES, COUNTRIES, SAMPLE_SIZE } from './sample-data';
import { DELIBERATE, SHOP_TENANTS } from './tenants';

export interface TrafficOptions {
  /** How many visits to make, of one or two requests each. */
  visits?: number;
  /** Milliseconds between them. */
  pause?: number;
  /** Ends the traffic after the visit that is under way. */
  signal?: AbortSignal;
}

export interface TrafficTally {
  sent: number;
  /** Requests that got an error, or no answer. */
  failed: number;
}

/** Resolves to the answer's body, or to nothing if the request failed. */
type Send = (method: string, path: string, body?: object) => Promise<unknown>;

const VISITS: ((send: Send, dice: Dice) => Promise<unknown>)[] = [
  (send) => send('GET', DELIBERATE.nPlusOnePath),
  (send, dice) => send('GET', `/products?category=${dice.pick(CATEGORIES)}`),
  (send, dice) => send('GET', `/customers?country=${dice.pick(COUNTRIES)}`),
  (send, dice) => send('GET', `/customers/${dice.between(1, SAMPLE_SIZE.customers)}`),
  (send, dice) => send('GET', `/orders?status=shipped&page=${dice.between(1, 2)}`),
  (send, dice) => send('GET', `/orders/${dice.between(1, SAMPLE_SIZE.orders)}`),
  placeAndAmendOrder,
];

async function placeAndAmendOrder(send: Send, dice: Dice): Promise<void> {
  const customerId = dice.between(1, SAMPLE_SIZE.customers);
  const items = [1, 2].map((quantity) => ({ productId: dice.between(1, SAMPLE_SIZE.products), quantity }));
  const order = (await send('POST', '/orders', { customerId, items })) as Required<Order> | undefined;
  if (order) await send('PATCH', `/orders/${order.id}/lines/${dice.pick(order.lines).id}`, { quantity: 3 });
}

/** Plays customers of a shop that this process started, one request at a time, and then stops. */
export async function sendTraffic(
  shop: RunningShop,
  { visits = 1200, pause = 250, signal }: TrafficOptions = {},
): Promise<TrafficTally> {
  const dice = new Dice('traffic');
  const tally = { sent: 0, failed: 0 };

  const sendAs =
    (tenant: string): Send =>
    async (method, path, body) => {
      tally.sent++;
      try {
        const response = await fetch(shop.url + path, {
          method,
          headers: { [TENANT_HEADER]: tenant, 'content-type': 'application/json' },
          body: body && JSON.stringify(body),
          signal: AbortSignal.timeout(30_000),
        });
        const answer: unknown = await response.json();
        if (response.ok) return answer;
      } catch {
        // A shop that has closed gives no answer, which counts as a failure like any other.
      }
      tally.failed++;
      return undefined;
    };

  for (let visit = 0; visit < visits && !signal?.aborted; visit++) {
    await VISITS[visit % VISITS.length]!(sendAs(dice.pick(SHOP_TENANTS)), dice);
    await sleep(pause, undefined, { signal }).catch(() => undefined);
  }
  return tally;
}
