import { applyDecorators, Controller, UseFilters, UseGuards, VERSION_NEUTRAL } from '@nestjs/common';
import { GateGuard } from '../access/gate';
import { AdminRequestGuard } from '../access/safe-headers';
import { ErrorFilter } from './error-filter';

/** For routes that anyone may call. */
export const OpenController = (path = ''): ClassDecorator =>
  applyDecorators(
    Controller({ path, version: VERSION_NEUTRAL }),
    UseFilters(ErrorFilter),
    UseGuards(AdminRequestGuard),
  );

export const GuardedController = (path: string): ClassDecorator =>
  applyDecorators(OpenController(path), UseGuards(GateGuard));
