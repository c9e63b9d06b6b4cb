import { applyDecorators, Controller, UseFilters, UseGuards, VERSION_NEUTRAL } from '@nestjs/common';
import { ErrorFilter } from '../api/error-filter';
import { AdminRequestGuard } from '../api/safe-headers';
import { GateGuard } from './gate';

/** For routes that anyone may call. */
export const OpenController = (path = ''): ClassDecorator =>
  applyDecorators(
    Controller({ path, version: VERSION_NEUTRAL }),
    UseFilters(ErrorFilter),
    UseGuards(AdminRequestGuard),
  );

export const GuardedController = (path: string): ClassDecorator =>
  applyDecorators(OpenController(path), UseGuards(GateGuard));
