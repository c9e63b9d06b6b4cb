export { createShopFleet } from './demo/fleet';
export { createShopTenants, DELIBERATE, SHOP_TENANTS } from './demo/tenants';
export { sendTraffic, type TrafficOptions, type TrafficTally } from './demo/traffic';
export { TENANT_HEADER } from './shop.module';
export { type RunningShop, startShop } from './start-shop';
