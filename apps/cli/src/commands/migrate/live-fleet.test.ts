import { createOrm } from '@tenon/orm';
import { defineModel } from '@tenon/repository';
import { databaseForTest, hasEngine, servers, uniqueName } from '@tenon/testing';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { projectWith, runTenon, startTenon } from '../../test-support/run-tenon';

class Item {}
defineModel(Item, {});

const SCHEMA =
  'CREATE TABLE item (id int PRIMARY KEY, stock int); CREATE TABLE ran (name text); INSERT INTO item VALUES (1, 0);';

const MIGRATIONS = {
  'migrations/001_note.sql': "ALTER TABLE item ADD note text; INSERT INTO ran VALUES ('001');",
  // The first worker to reach the marked tenant dies between two writes.
  'migrations/002_tag.mjs': `import { existsSync, writeFileSync } from 'node:fs';
    export async function up(db) {
      await db.insert('ran', { name: '002' });
      await db.schema.addColumn('item', { name: 'tag', type: 'text' });
      if ((await db.schema.tableExists('fatal')) && !existsSync('killed')) {
        writeFileSync('killed', '');
        process.kill(process.pid, 'SIGKILL');
      }
    }`,
  'migrations/003_label.sql': "INSERT INTO ran VALUES ('003'); CREATE TABLE label (id int);",
};

async function fleetOn(engine: 'postgres' | 'mysql', size: number) {
  const main = await databaseForTest(engine);
  const ids = Array.from({ length: size }, (_each, at) => `t${at}`);
  const place = (id: string) => (engine === 'postgres' ? id : `${main.name}_${id}`);
  const select = (id: string) => `${engine === 'postgres' ? 'SET search_path =' : 'USE'} ${place(id)};`;
  if (engine === 'mysql')
    onTestFinished(() => main.bare(ids.map((id) => `DROP SCHEMA IF EXISTS ${place(id)};`).join('')));
  await main.bare(ids.map((id) => `CREATE SCHEMA ${place(id)}; ${select(id)} ${SCHEMA}`).join(''));

  const prefix = uniqueName();
  onTestFinished(async () => {
    const redis = new Redis(servers.redis!);
    for await (const keys of redis.scanStream({ match: `*${prefix}*`, count: 5000 }))
      if (keys.length > 0) await redis.unlink(keys);
    redis.disconnect();
  });
  const options = {
    servers: { main: { url: main.serverUrl, maxConnections: 5 } },
    tenants: ids.map((id) =>
      engine === 'postgres' ? { id, database: main.name, schema: id } : { id, database: place(id) },
    ),
    redis: servers.redis,
    metadata: { prefix },
  };
  return { ids, options, place, bare: main.bare };
}

/** Reads and writes a record of each tenant in turn until it is stopped. */
async function serve({ ids, options }: Awaited<ReturnType<typeof fleetOn>>) {
  const orm = await createOrm({ ...options, models: [Item] });
  onTestFinished(() => orm.close());
  const items = orm.repository(Item);
  const shapeOf = (id: string) =>
    orm.withTenant(id, async () => {
      const item = await items.get(1);
      item.stock++;
      await items.save(item);
      return Object.keys(item).join();
    });
  const [shapes, errors] = [new Set<string>(), []];
  let stopped = false;
  const serving = (async () => {
    for (let at = 0; !stopped; at += 7) {
      await shapeOf(ids[at % ids.length]).then(
        (shape) => shapes.add(shape),
        (error) => errors.push(error),
      );
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
  })();
  const stop = async () => ((stopped = true), await serving, { shapes, errors });
  onTestFinished(async () => void (await stop()));
  return { shapeOf, stop };
}

for (const [engine, size] of [
  ['postgres', 200],
  ['mysql', 20],
] as const) {
  test.skipIf(!hasEngine(engine) || !servers.redis)(
    `two workers migrate ${size} live tenants exactly once, though one worker dies and three tenants fail [${engine}]`,
    { timeout: 300_000 },
    async () => {
      const fleet = await fleetOn(engine, size);
      const { ids, place, bare } = fleet;
      const failing = [ids[3], ids[size / 4], ids[size - 1]];
      await bare(failing.map((id) => `CREATE TABLE ${place(id)}.label (id int);`).join(''));
      await bare(`CREATE TABLE ${place(ids[size / 2])}.fatal (id int)`);
      const cwd = projectWith({ 'tenon.config.json': fleet.options, ...MIGRATIONS });
      const start = () => startTenon(['worker', '--check-every', '0', '--take-over-after', '2'], { cwd });
      const workers = [await start(), await start()];
      await Promise.all(workers.map((worker) => worker.printed(/is ready/)));
      const application = await serve(fleet);
      const migrate = async () => (await runTenon(['migrate', '--queue', '--json'], { cwd })).json().tenants;

      const first = await migrate();
      expect(first.filter(({ status }) => status !== 'ok')).toMatchObject(
        failing.map((id) => ({ id, status: 'failed', error: expect.stringContaining('003_label.sql') })),
      );
      expect(workers.filter(({ process }) => process.signalCode === 'SIGKILL')).toHaveLength(1);

      await bare(failing.map((id) => `DROP TABLE ${place(id)}.label;`).join(''));
      const second = await migrate();
      expect(second.filter(({ status, applied }) => status !== 'ok' || applied.length > 0)).toEqual(
        failing.map((id) => ({ id, status: 'ok', applied: ['003_label'], error: null })),
      );

      const { shapes, errors } = await application.stop();
      expect(errors).toEqual([]);
      expect([...shapes]).toEqual(expect.arrayContaining(['id,stock', 'id,stock,note,tag']));
      for (const id of ids) expect(await application.shapeOf(id), id).toBe('id,stock,note,tag');
      const runs = await bare(ids.map((id) => `SELECT '${id}' AS id, name FROM ${place(id)}.ran`).join(' UNION ALL '));
      expect(runs.map(({ id, name }) => `${id} ${name}`).sort()).toEqual(
        ids.flatMap((id) => ['001', '002', '003'].map((name) => `${id} ${name}`)).sort(),
      );
    },
  );
}
