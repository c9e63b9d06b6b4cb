import { Body, Controller, Get, Inject, Param, ParseIntPipe, Patch, Post, Query } from '@nestjs/common';
import type { Page } from 'tenon-orm';
import { parsedBy } from '../http/input';
import type { Order } from '../models';
import { LineChange, NewOrder, OrderSearch } from './order-input';
import { OrdersService } from './orders.service';

@Controller('orders')
export class OrdersController {
  constructor(@Inject(OrdersService) private readonly orders: OrdersService) {}

  @Get()
  list(@Query(parsedBy(OrderSearch)) search: OrderSearch): Promise<Page<Order>> {
    return this.orders.list(search);
  }

  @Get('deliberate-n-plus-one')
  latestWithNPlusOne(): Promise<Order[]> {
    return this.orders.latestWithNPlusOne();
  }

  @Get(':id')
  get(@Param('id', ParseIntPipe) id: number): Promise<Order> {
    return this.orders.get(id);
  }

  @Post()
  place(@Body(parsedBy(NewOrder)) order: NewOrder): Promise<Order> {
    return this.orders.place(order);
  }

  @Patch(':id/lines/:lineId')
  changeLine(
    @Param('id', ParseIntPipe) id: number,
    @Param('lineId', ParseIntPipe) lineId: number,
    @Body(parsedBy(LineChange)) { quantity }: LineChange,
  ): Promise<Order> {
    return this.orders.changeQuantity(id, lineId, quantity);
  }
}
