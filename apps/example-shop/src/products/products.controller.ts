import { Controller, Get, Inject, Param, ParseIntPipe, Query } from '@nestjs/common';
import { op, type Page } from 'tenon-orm';
import { z } from 'zod';
import { paging, parsedBy } from '../http/input';
import type { Product } from '../models';
import { ProductRepository } from './product.repository';

const ProductSearch = z.strictObject({
  ...paging,
  category: z.string().optional(),
  maxPrice: z
    .string()
    .regex(/^\d{1,8}(\.\d\d?)?$/, 'must be an amount, such as 19.90')
    .optional(),
});
type ProductSearch = z.infer<typeof ProductSearch>;

@Controller('products')
export class ProductsController {
  constructor(@Inject(ProductRepository) private readonly products: ProductRepository) {}

  @Get()
  list(@Query(parsedBy(ProductSearch)) { category, maxPrice, ...page }: ProductSearch): Promise<Page<Product>> {
    return this.products.paginate({
      where: { ...(category && { category }), ...(maxPrice && { price: op.lte(maxPrice) }) },
      orderBy: { price: 'asc', id: 'asc' },
      ...page,
    });
  }

  @Get(':id')
  get(@Param('id', ParseIntPipe) id: number): Promise<Product> {
    return this.products.get(id);
  }
}
