import { BelongsTo, HasMany, Model, Table } from 'tenon-orm';
import { Customer } from './customer';
import { OrderLine } from './order-line';

export const ORDER_STATUSES = ['open', 'paid', 'shipped', 'cancelled'] as const;
export type OrderStatus = (typeof ORDER_STATUSES)[number];

@Table()
export class Order extends Model {
  declare id: number;
  declare customerId: number;
  declare status: OrderStatus;
  declare placedAt: Date;
  declare total: string;

  @BelongsTo(() => Customer, 'customerId') customer?: Customer;
  @HasMany(() => OrderLine, 'orderId') lines?: OrderLine[];
}
