/**
 * What `profiler: true` adds to a find by key, each in a fresh tenant scope.
 *
 *   npm run bench:profiler -- DATABASE_URL [REDIS_URL]
 *
 * It makes the table tenon_bench_item in that database, and drops it again; its keys in Redis expire within a day. Each
 * variant has a process of its own, and they take short turns, so that a busy machine slows all alike. A second process
 * without the profiler shows the noise.
 */
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { basename, dirname } from 'node:path';
import type * as Tenon from 'tenon-orm';

const TABLE = 'tenon_bench_item';
const ROWS = 1000;
const FINDS_A_TURN = 200;
const [WARM_UP_TURNS, TURNS] = [100, 300];
const VARIANTS = ['off', 'off again', 'on'];

const tenon = createRequire(__filename)('../../../dist/libs/public-api/src/index.js') as typeof Tenon;

interface Turn {
  wallMs: number;
  /** Since the turn before, so that what the profiler does once a second is in it. */
  cpuMs: number;
}

async function serve(url: string, redis: string | undefined, profiler: boolean): Promise<void> {
  class Item {
    declare id: number;
  }
  tenon.defineModel(Item, { table: TABLE });
  const file = /^sqlite:(.*)/.exec(url)?.[1];
  const orm = await tenon.createOrm({
    servers: { main: file ? `sqlite:${dirname(file)}` : url },
    tenants: [{ id: 'acme', database: file && basename(file) }],
    metadata: { prefix: 'tenon-bench', store: 'memory' },
    redis,
    profiler,
  });
  const items = orm.repository(Item);
  let cpu = process.cpuUsage();

  const takeTurn = async (): Promise<Turn> => {
    const start = performance.now();
    for (let id = 1; id <= FINDS_A_TURN; id++) {
      const item = await orm.withTenant('acme', () => items.get(id));
      if (item.id !== id) throw new Error(`Asked for ${id}, and got ${item.id}.`);
    }
    const wallMs = performance.now() - start;
    const { user, system } = process.cpuUsage(cpu);
    cpu = process.cpuUsage();
    return { wallMs, cpuMs: (user + system) / 1000 };
  };
  process.on('message', () => void takeTurn().then((turn) => process.send!(turn)));
  process.on('disconnect', () => void orm.close());
  process.send!('ready');
}

const answerOf = async (child: ChildProcess): Promise<Turn> => ((await once(child, 'message')) as [Turn])[0];

async function measure(): Promise<Turn[][]> {
  const children = VARIANTS.map((variant) =>
    fork('node_modules/jiti/lib/jiti-cli.mjs', [__filename, ...process.argv.slice(2)], {
      env: { ...process.env, VARIANT: variant },
    }),
  );
  const turns = VARIANTS.map((): Turn[] => []);
  await Promise.all(children.map(answerOf));
  for (let round = -WARM_UP_TURNS; round < TURNS; round++) {
    for (const place of VARIANTS.keys()) {
      const at = (place + Math.abs(round)) % VARIANTS.length;
      children[at]!.send('go');
      const turn = await answerOf(children[at]!);
      if (round >= 0) turns[at]!.push(turn);
    }
  }
  for (const child of children) child.disconnect();
  return turns;
}

function report(turns: Turn[][]): void {
  const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1]!;
  const perFind = (ms: number): number => Number(((ms * 1000) / FINDS_A_TURN).toFixed(2));
  const rows = turns.map((own) => ({
    'median time (µs)': perFind(median(own.map(({ wallMs }) => wallMs))),
    'median ratio to off': Number(median(own.map(({ wallMs }, round) => wallMs / turns[0]![round]!.wallMs)).toFixed(3)),
    'mean CPU (µs)': perFind(own.reduce((sum, { cpuMs }) => sum + cpuMs, 0) / own.length),
  }));
  console.table(Object.fromEntries(VARIANTS.map((variant, at) => [variant, rows[at]])));
}

async function main([url, redis]: string[]): Promise<void> {
  if (!url) throw new Error('Give the URL of a database, and optionally that of Redis.');
  if (process.env.VARIANT) return serve(url, redis, process.env.VARIANT === 'on');
  const db = await tenon.connect(url);
  await db.execute(
    `CREATE TABLE ${TABLE} (id INTEGER PRIMARY KEY, name VARCHAR(40), price DECIMAL(8, 2), stock INTEGER)`,
  );
  try {
    await db.insert(
      TABLE,
      Array.from({ length: ROWS }, (_, at) => ({ id: at + 1, name: `item ${at}`, price: '9.90', stock: at })),
    );
    report(await measure());
  } finally {
    await db.schema.dropTable(TABLE).finally(() => db.close());
  }
}

void main(process.argv.slice(2));
