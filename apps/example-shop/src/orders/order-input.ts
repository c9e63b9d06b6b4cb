import { z } from 'zod';
import { paging } from '../http/input';
import { ORDER_STATUSES } from '../models';

const id = z.int().positive();
const quantity = z.int().min(1).max(1000);

export const OrderSearch = z.strictObject({
  ...paging,
  status: z.enum(ORDER_STATUSES).optional(),
  country: z.string().optional(),
});
export type OrderSearch = z.infer<typeof OrderSearch>;

export const NewOrder = z.strictObject({
  customerId: id,
  items: z
    .array(z.strictObject({ productId: id, quantity }))
    .min(1)
    .max(100),
});
export type NewOrder = z.infer<typeof NewOrder>;

export const LineChange = z.strictObject({ quantity });
export type LineChange = z.infer<typeof LineChange>;
