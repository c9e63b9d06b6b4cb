import { Controller, Get, Inject, ServiceUnavailableException } from '@nestjs/common';
import { type HealthReport, TenonHealth } from 'tenon-orm/nestjs';

@Controller('health')
export class HealthController {
  constructor(@Inject(TenonHealth) private readonly health: TenonHealth) {}

  /** It reads no tenant's data, so it needs no tenant. */
  @Get()
  async check(): Promise<HealthReport> {
    const { database } = await this.health.check();
    if (database.status === 'down') throw new ServiceUnavailableException(database);
    return database;
  }
}
