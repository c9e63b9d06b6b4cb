import { HasMany, Model, Table } from 'tenon-orm';
import { Order } from './order';

// Columns come from each tenant's own database. `declare` only tells TypeScript about them.
@Table()
export class Customer extends Model {
  declare id: number;
  declare name: string;
  declare email: string;
  declare country: string;

  @HasMany(() => Order, 'customerId') orders?: Order[];
}
