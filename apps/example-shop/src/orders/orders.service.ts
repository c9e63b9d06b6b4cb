import { ConflictException, Inject, Injectable, NotFoundException } from '@nestjs/common';
import { op, type Page, type Repository } from 'tenon-orm';
import { InjectRepository, Transactional } from 'tenon-orm/nestjs';
import { Customer, Order, type Product } from '../models';
import { ProductRepository } from '../products/product.repository';
import type { NewOrder, OrderSearch } from './order-input';
import { totalOf } from './total';

@Injectable()
export class OrdersService {
  constructor(
    @InjectRepository(Order) private readonly orders: Repository<Order>,
    @InjectRepository(Customer) private readonly customers: Repository<Customer>,
    @Inject(ProductRepository) private readonly products: ProductRepository,
  ) {}

  list({ status, country, ...page }: OrderSearch): Promise<Page<Order>> {
    return this.orders.paginate({
      where: { ...(status && { status }), ...(country && { customer: op.has({ country }) }) },
      include: { customer: true },
      orderBy: { id: 'desc' },
      ...page,
    });
  }

  get(id: number): Promise<Order> {
    return this.orders.get(id, { include: { customer: true, lines: { include: { product: true } } } });
  }

  /** One `save` inserts the order and its lines, and updates the stock of the products that they hold. */
  @Transactional()
  async place({ customerId, items }: NewOrder): Promise<Order> {
    const customer = await this.customers.get(customerId);
    const products = await this.products.lock(items.map(({ productId }) => productId));

    const lines = items.map(({ productId, quantity }) => {
      const product = products.get(productId);
      if (!product) throw new NotFoundException(`There is no product ${productId}.`);
      takeFromStock(product, quantity);
      return { product, quantity, unitPrice: product.price };
    });
    const order = this.orders.create({ customer, lines, status: 'open', placedAt: new Date(), total: totalOf(lines) });
    await this.orders.save(order);
    return order;
  }

  /** Writes three columns: the line's quantity, its product's stock and the order's total. */
  @Transactional()
  async changeQuantity(orderId: number, lineId: number, quantity: number): Promise<Order> {
    const order = await this.orders.get(orderId, { include: { lines: true }, lock: 'update' });
    const line = order.lines.find(({ id }) => id === lineId);
    if (!line) throw new NotFoundException(`Order ${orderId} has no line ${lineId}.`);
    if (order.status !== 'open') throw new ConflictException(`Order ${orderId} is already ${order.status}.`);

    line.product = await this.products.get(line.productId, { lock: 'update' });
    takeFromStock(line.product, quantity - line.quantity);
    line.quantity = quantity;
    order.total = totalOf(order.lines);
    await this.orders.save(order);
    return order;
  }

  /**
   * DELIBERATELY SLOW, to give the admin's profiles an N+1 to flag: it sends one statement for each order.
   * `include: { lines: true }` would load all the lines in one.
   */
  async latestWithNPlusOne(): Promise<Order[]> {
    const orders = await this.orders.find({ orderBy: { id: 'desc' }, limit: 15 });
    for (const order of orders) await this.orders.getRelated(order, 'lines');
    return orders;
  }
}

function takeFromStock(product: Product, quantity: number): void {
  if (quantity > product.stock) throw new ConflictException(`Only ${product.stock} of ${product.name} are in stock.`);
  product.stock -= quantity;
}
