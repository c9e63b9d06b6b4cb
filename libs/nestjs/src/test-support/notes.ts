import type { INestApplication, ModuleMetadata } from '@nestjs/common';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import { Model, Table } from '@tenon/repository';
import { databaseForTest, type EngineName, type ScratchDatabase } from '@tenon/testing';
import supertest from 'supertest';
import { onTestFinished } from 'vitest';
import { TenonModule } from '..';
import { fromHeader, type TenonModuleOptions } from '../index';

export const PLATFORMS = ['express', 'fastify'] as const;

@Table()
export class Note extends Model {
  declare id: number;
  declare text: string;
}

/** A database whose note 1 holds `owner`. */
export async function notesDatabase(owner: string, engine: EngineName = 'sqlite') {
  const database = await databaseForTest(engine);
  await database.bare(`
    CREATE TABLE note (id INTEGER PRIMARY KEY, text VARCHAR(20) NOT NULL UNIQUE);
    INSERT INTO note VALUES (1, '${owner}')`);
  return database;
}

export async function textsIn(database: ScratchDatabase): Promise<unknown[]> {
  return (await database.bare('SELECT text FROM note ORDER BY id')).map(({ text }) => text);
}

/** The tenants `acme` and `bolt`, named by the header `x-tenant`. */
export async function twoTenants(engine: EngineName = 'sqlite') {
  const [acme, bolt] = [await notesDatabase('acme', engine), await notesDatabase('bolt', engine)];
  const options = {
    servers: { a: acme.serverUrl, b: bolt.serverUrl },
    tenants: [
      { id: 'acme', server: 'a', database: acme.name },
      { id: 'bolt', server: 'b', database: bolt.name },
    ],
    resolveTenant: fromHeader('X-Tenant'),
  } satisfies TenonModuleOptions;
  return { acme, bolt, options };
}

interface AppParts extends ModuleMetadata {
  platform?: (typeof PLATFORMS)[number];
  prepare?: (app: INestApplication) => unknown;
}

/** An application that listens on loopback until the test ends. `logged` holds its warnings and errors. */
export async function startApp(options: TenonModuleOptions, { platform, prepare, ...parts }: AppParts = {}) {
  const imports = [TenonModule.forRoot(options), TenonModule.forFeature([Note]), ...(parts.imports ?? [])];
  const logged: unknown[] = [];
  const keep = (...printed: unknown[]) => void logged.push(...printed);
  const module = await Test.createTestingModule({ ...parts, imports })
    .setLogger({ log: () => undefined, warn: keep, error: keep })
    .compile();
  const app = module.createNestApplication(platform === 'fastify' ? new FastifyAdapter() : new ExpressAdapter());
  onTestFinished(() => app.close());
  await prepare?.(app);
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  return { app, url, logged, http: supertest(url) };
}

/** A promise that the test resolves. */
export function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}
