import { Injectable } from '@nestjs/common';
import { op, Repository } from 'tenon-orm';
import { InjectRepository } from 'tenon-orm/nestjs';
import { Product } from '../models';

/** A repository with a query of its own. */
@Injectable()
export class ProductRepository extends Repository<Product> {
  constructor(@InjectRepository(Product) base: Repository<Product>) {
    super(base);
  }

  /** The products by id, locked until the transaction ends so that two orders cannot both take the last item. */
  async lock(ids: number[]): Promise<Map<number, Product>> {
    const products = await this.find({ where: { id: op.in(ids) }, orderBy: { id: 'asc' }, lock: 'update' });
    return new Map(products.map((product) => [product.id, product]));
  }
}
