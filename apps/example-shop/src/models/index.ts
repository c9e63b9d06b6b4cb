import { Customer } from './customer';
import { Order } from './order';
import { OrderLine } from './order-line';
import { Product } from './product';

export { ORDER_STATUSES, type OrderStatus } from './order';
export { Customer, Order, OrderLine, Product };

export const models = [Customer, Order, OrderLine, Product];
