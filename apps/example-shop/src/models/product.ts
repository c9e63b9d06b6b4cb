import { Model, Table } from 'tenon-orm';

@Table()
export class Product extends Model {
  declare id: number;
  declare sku: string;
  declare name: string;
  declare category: string;
  /** A decimal, which arrives as exact text: `'19.90'`. */
  declare price: string;
  declare stock: number;
}
