import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bareQuery } from '@tenon/testing/standalone';
import type { Engine } from './engine';

export async function startSqliteEngine(): Promise<Engine> {
  const folder = await mkdtemp(join(tmpdir(), 'tenon-torture-'));
  const urlOf = (database: string): string => `sqlite:${join(folder, database)}`;

  return {
    name: 'sqlite',
    placements: ['database', 'shared'],
    servers: { main: { url: `sqlite:${folder}` } },
    createDatabase: async (name) => urlOf(name),
    query: ({ database }, sql) => bareQuery(urlOf(database), sql),
    countSessions: async () => 0,

    async dropDatabases(prefix) {
      for (const file of await readdir(folder)) if (file.startsWith(prefix)) await rm(join(folder, file));
    },

    stop: () => rm(folder, { recursive: true, force: true }),
  };
}
