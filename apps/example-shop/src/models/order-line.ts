import { BelongsTo, Model, Table } from 'tenon-orm';
import { Product } from './product';

@Table()
export class OrderLine extends Model {
  declare id: number;
  declare orderId: number;
  declare productId: number;
  declare quantity: number;
  /** The product's price when the order was placed. */
  declare unitPrice: string;

  @BelongsTo(() => Product, 'productId') product?: Product;
}
