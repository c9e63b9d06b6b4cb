import { Controller, Get, Param, ParseIntPipe, Query } from '@nestjs/common';
import { op, type Page, type Repository } from 'tenon-orm';
import { InjectRepository } from 'tenon-orm/nestjs';
import { z } from 'zod';
import { paging, parsedBy } from '../http/input';
import { Customer } from '../models';

const CustomerSearch = z.strictObject({ ...paging, name: z.string().optional(), country: z.string().optional() });
type CustomerSearch = z.infer<typeof CustomerSearch>;

@Controller('customers')
export class CustomersController {
  // One repository serves every tenant: each call goes to the tenant of the request that makes it.
  constructor(@InjectRepository(Customer) private readonly customers: Repository<Customer>) {}

  @Get()
  list(@Query(parsedBy(CustomerSearch)) { name, country, ...page }: CustomerSearch): Promise<Page<Customer>> {
    return this.customers.paginate({
      // Tenon refuses `undefined` in a filter, so a condition that does not apply is left out.
      where: { ...(name && { name: op.contains(name) }), ...(country && { country }) },
      orderBy: { name: 'asc', id: 'asc' },
      ...page,
    });
  }

  /** Three statements, however many orders there are. A customer who does not exist is a 404. */
  @Get(':id')
  get(@Param('id', ParseIntPipe) id: number): Promise<Customer> {
    return this.customers.get(id, { include: { orders: { orderBy: { placedAt: 'desc' }, include: { lines: true } } } });
  }
}
