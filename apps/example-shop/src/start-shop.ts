import { NestFactory } from '@nestjs/core';
import { Orm, type OrmOptions } from 'tenon-orm';
import { ShopModule } from './shop.module';

export interface RunningShop {
  readonly url: string;
  readonly orm: Orm;
  /** Lets requests in flight finish, and closes the ORM. */
  close(): Promise<void>;
}

/** Listens on loopback only, since the shop has no sign-in. Port 0 takes any that is free. */
export async function startShop(options: OrmOptions, port = 0): Promise<RunningShop> {
  const app = await NestFactory.create(ShopModule.register(options), {
    logger: ['warn', 'error'],
    abortOnError: false,
  });
  try {
    await app.listen(port, '127.0.0.1');
  } catch (error) {
    await app.close();
    throw error;
  }
  return { url: await app.getUrl(), orm: app.get(Orm), close: () => app.close() };
}
