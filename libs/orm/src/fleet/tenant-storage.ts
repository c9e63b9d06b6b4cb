import { rmSync } from 'node:fs';
import { mkdir, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Database } from '@tenon/database';
import type { Server } from '@tenon/db-adapter';
import type { PlaceSql } from '@tenon/dialect';
import { messageOf, TenonError, unsupported } from '@tenon/errors';
import { placeOf, Tenant } from '@tenon/tenancy';
import type { DatabaseProvider } from './tenant-access';

/** A database, a file or a schema, made and dropped with the server's own login. */
export interface TenantStorage {
  readonly kind: 'database' | 'schema';
  readonly name: string;
  exists(): Promise<boolean>;
  /** Returns false if another process created it first. */
  create(owner: string | undefined): Promise<boolean>;
  drop(): Promise<void>;
}

/** The tenant's database, and then its schema if it has one. */
export function storageOf(provider: DatabaseProvider, { route: { server }, info }: Tenant): TenantStorage[] {
  const { database, schema } = placeOf(info!, server);
  const closeIdle = (): Promise<void> => server.budget.drain(server.route({ database: info!.database }).pool);
  if (server.adapter.embedded) return [file(database, closeIdle)];

  const { provisioning } = server.dialect;
  if (!provisioning) throw unsupported(`The dialect of ${server.label} cannot create or drop databases.`);
  const { databases, schemas, defaultSchema, maintenanceDatabase } = provisioning;
  const outside = adminDatabase(provider, server, server.settings.dbname ?? maintenanceDatabase);
  const storage = [onServer('database', database, databases, outside, closeIdle)];
  if (!schemas || schema === defaultSchema) return storage;
  return [...storage, onServer('schema', schema, schemas, adminDatabase(provider, server, info!.database))];
}

/** A database with the server's login, and for no tenant. */
export function adminDatabase(provider: DatabaseProvider, server: Server, database: string | undefined): Database {
  // Selecting a schema would put the statement in a transaction, which CREATE DATABASE refuses.
  return provider.databaseOf(new Tenant({ ...server.route({ database }), namespace: undefined }));
}

function onServer(
  kind: TenantStorage['kind'],
  name: string,
  sql: PlaceSql,
  db: Database,
  beforeDrop?: () => Promise<void>,
): TenantStorage {
  const exists = async (): Promise<boolean> => (await db.fetchOne(sql.find(name))) !== null;
  return {
    kind,
    name,
    exists,
    async create(owner) {
      try {
        await db.execute(sql.create(name, owner));
        return true;
      } catch (error) {
        if (await exists()) return false;
        throw error;
      }
    },
    async drop() {
      await beforeDrop?.();
      await db.execute(sql.drop(name));
    },
  };
}

function file(path: string, beforeDrop: () => Promise<void>): TenantStorage {
  const failed = (verb: string, cause: unknown): TenonError =>
    new TenonError('CONNECTION_FAILED', `Cannot ${verb} ${path}: ${messageOf(cause)}. Check its folder.`, { cause });
  const exists = async (): Promise<boolean> => (await stat(path).catch(() => undefined)) !== undefined;
  return {
    kind: 'database',
    name: path,
    exists,
    async create() {
      try {
        await mkdir(dirname(path), { recursive: true });
        await writeFile(path, '', { flag: 'wx' });
        return true;
      } catch (error) {
        if (await exists()) return false;
        throw failed('create', error);
      }
    },
    async drop() {
      await beforeDrop();
      try {
        // Remove them synchronously. During a pause, a new database of this name could create a log that would then be
        // deleted.
        for (const suffix of ['', '-wal', '-shm', '-journal']) rmSync(path + suffix, { force: true });
      } catch (error) {
        throw failed('remove', error);
      }
    },
  };
}
