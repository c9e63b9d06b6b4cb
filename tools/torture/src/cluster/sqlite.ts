import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { bareQuery } from '@tenon/testing/standalone';
import type { Engine } from './engine';

export function sqliteEngine(folder: string): Engine {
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

    stop: async () => undefined,
  };
}
