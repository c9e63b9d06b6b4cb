import { type DynamicModule, Module } from '@nestjs/common';
import type { OrmOptions } from 'tenon-orm';
import { fromHeader, TenonModule } from 'tenon-orm/nestjs';
import { CustomersController } from './customers/customers.controller';
import { HealthController } from './http/health.controller';
import { Customer, Order } from './models';
import { OrdersController } from './orders/orders.controller';
import { OrdersService } from './orders/orders.service';
import { ProductRepository } from './products/product.repository';
import { ProductsController } from './products/products.controller';

export const TENANT_HEADER = 'x-tenant';

@Module({
  imports: [TenonModule.forFeature([Customer, Order, ProductRepository])],
  controllers: [CustomersController, HealthController, OrdersController, ProductsController],
  providers: [OrdersService],
})
export class ShopModule {
  static register(options: OrmOptions): DynamicModule {
    return {
      module: ShopModule,
      // Anyone can send a header. A real shop takes the tenant from the signed-in user, as docs/nestjs.md shows.
      imports: [TenonModule.forRoot({ ...options, resolveTenant: fromHeader(TENANT_HEADER) })],
    };
  }
}
