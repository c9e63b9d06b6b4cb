import { equal } from 'node:assert/strict';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Bench } from '../harness/bench';
import { printFindings, ratio, time, whole } from '../harness/report';
import { schemaFleet } from './schema-fleet';

async function migrate(bench: Bench, count: number): Promise<number> {
  const folder = await bench.folder();
  await writeFile(join(folder, '001_add_remark.sql'), 'ALTER TABLE note ADD remark TEXT');
  const { database, start } = await schemaFleet(bench, count);
  const ms = await (await start({ migrations: folder })).call('migrate', count);
  equal((await database.query("SELECT attrelid FROM pg_attribute WHERE attname = 'remark'")).length, count);
  await bench.tidy();
  return ms;
}

export async function migrations(bench: Bench): Promise<void> {
  const count = bench.size(100, 1);
  const [few, many] = [await migrate(bench, count), await migrate(bench, count * 10)];
  printFindings('One migration for a fleet of schema tenants', [
    [`${whole(count)} tenants`, time(few)],
    [`${whole(count * 10)} tenants`, time(many)],
    ['Ratio', ratio(many / few), 'At most 10', many / few <= 10],
  ]);
}
