import type { AddressInfo } from 'node:net';
import { Module } from '@nestjs/common';
import { HttpAdapterHost, NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { invalidConfig } from '@tenon/errors';
import type { JobRunner } from '@tenon/jobs';
import { Orm } from '@tenon/orm';
import { TenonAdminModule } from './admin-module';
import { ErrorFilter } from './api/error-filter';
import type { TenonAdminOptions } from './settings/admin-options';
import { JOBS } from './settings/injection-tokens';

/** Room for the ids of 10,000 tenants. */
const LARGEST_BODY = '512kb';
/** After this, requests that are still running lose their connections. */
const CLOSING_MS = 5000;

export interface StartOptions extends Omit<TenonAdminOptions, 'path' | 'guard'> {
  /** Loopback by default. */
  host?: string | undefined;
  /** Any that is free by default. */
  port?: number | undefined;
}

export interface RunningAdmin {
  readonly url: string;
  readonly jobs: JobRunner;
  /** Leaves the ORM open. */
  close(): Promise<void>;
}

@Module({})
class StandaloneModule {}

/** Runs the admin as a server of its own. */
export async function startAdmin(
  orm: Orm,
  { host = '127.0.0.1', port = 0, ...options }: StartOptions,
): Promise<RunningAdmin> {
  const app = await NestFactory.create<NestExpressApplication>(
    {
      module: StandaloneModule,
      global: true,
      imports: [TenonAdminModule.register({ ...options, path: '' })],
      providers: [{ provide: Orm, useValue: orm }],
      exports: [Orm],
    },
    { logger: ['warn', 'error'], abortOnError: false, bodyParser: false },
  );
  app.disable('x-powered-by');
  app.useBodyParser('json', { limit: LARGEST_BODY });
  app.useGlobalFilters(new ErrorFilter(app.get(HttpAdapterHost)));
  const server = app.getHttpServer();
  try {
    await app.init();
    // Nest's own `listen` logs a failure as well as throwing it.
    await new Promise<void>((listening, failed) => server.once('error', failed).listen(port, host, listening));
  } catch (error) {
    await app.close();
    throw cannotListen(error as NodeJS.ErrnoException, host, port);
  }
  return {
    url: urlOf(server.address() as AddressInfo),
    jobs: app.get(JOBS),
    close: async () => {
      const late = setTimeout(() => server.closeAllConnections(), CLOSING_MS);
      await app.close().finally(() => clearTimeout(late));
    },
  };
}

function urlOf({ address, port }: AddressInfo): string {
  if (address === '0.0.0.0' || address === '::') return `http://127.0.0.1:${port}`;
  return `http://${address.includes(':') ? `[${address}]` : address}:${port}`;
}

function cannotListen(cause: NodeJS.ErrnoException, host: string, port: number): Error {
  if (cause.code === 'EADDRINUSE')
    return invalidConfig(`Port ${port} is in use. Choose another with --port.`, { cause });
  if (cause.syscall === undefined) return cause;
  return invalidConfig(`The admin cannot listen on ${host}:${port} (${cause.code}). Check --host and --port.`, {
    cause,
  });
}
