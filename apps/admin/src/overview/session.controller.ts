import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Get, Inject, Req } from '@nestjs/common';
import type { Server } from '@tenon/db-adapter';
import { type FolderSettings, hasMigrations } from '@tenon/orm';
import type { RedisLink } from '@tenon/redis';
import { Registry, type TenantDirectory } from '@tenon/tenancy';
import { GuardedController } from '../access/controllers';
import { Gate } from '../access/gate';
import type { Session } from '../api/contract';
import type { HttpRequest } from '../api/http-request';
import { openApiDocument } from '../api/open-api';
import type { AdminSettings } from '../settings/admin-options';
import { KERNEL, SETTINGS } from '../settings/injection-tokens';

interface SessionHost {
  readonly directory: TenantDirectory | undefined;
  readonly redis: RedisLink | undefined;
  readonly servers: ReadonlyMap<string, Server>;
  readonly settings: FolderSettings;
}

/** The sources are as many folders deep in the checkout as their output is in `dist`. */
function packageVersion(): string {
  const root = join(__dirname, '../../../..').replace(/[\\/]dist$/, '');
  return (JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as { version: string }).version;
}

@GuardedController('api')
export class SessionController {
  readonly #version = packageVersion();

  constructor(
    @Inject(SETTINGS) private readonly settings: AdminSettings,
    @Inject(KERNEL) private readonly host: SessionHost,
    @Inject(Gate) private readonly gate: Gate,
  ) {}

  @Get('session')
  async session(@Req() request: HttpRequest): Promise<Session> {
    const { directory, redis, servers } = this.host;
    return {
      access: this.gate.accessOf(request),
      version: this.#version,
      multiTenant: directory !== undefined,
      registry: directory?.source instanceof Registry,
      redis: redis !== undefined,
      // A folder that cannot be read is for the page of migrations to report.
      migrations: await hasMigrations(this.host.settings).catch(() => true),
      servers: [...servers.values()].map(({ name, dialect }) => ({
        name,
        engine: dialect.engine,
        schemas: dialect.capabilities.namespaces === 'schema',
      })),
      notice: this.settings.notice ?? null,
    };
  }

  @Get('openapi.json')
  openApi(): object {
    return openApiDocument(this.#version);
  }
}
