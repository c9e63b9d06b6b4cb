import { isMariadb } from '@tenon/testing';
import type { Context } from './suite';

/** MySQL has no table of numbers, and recurses only 1,000 deep. */
function fromDigits(count: number): string {
  const places = [...String(count - 1)].map((_, at) => at);
  const digits = `JSON_TABLE('[0,1,2,3,4,5,6,7,8,9]', '$[*]' COLUMNS (d int PATH '$'))`;
  const n = `1 + ${places.map((at) => `p${at}.d * ${10 ** at}`).join(' + ')}`;
  const tables = places.map((at) => `${digits} p${at}`).reverse();
  return `SELECT ${n} AS n FROM ${tables.join(' STRAIGHT_JOIN ')} WHERE ${n} <= ${count}`;
}

/** The numbers from 1 to `count`, in a column `n`. */
export const series = ({ pick }: Context, count: number): string =>
  pick({
    postgres: `SELECT generate_series(1, ${count}) AS n`,
    mysql: isMariadb ? `SELECT seq AS n FROM seq_1_to_${count}` : fromDigits(count),
    sqlite: `WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s WHERE n < ${count}) SELECT n FROM s`,
  });

/** A statement that takes longer than any test may. SQLite's keeps giving rows. */
export const endless = (context: Context): string =>
  context.pick({ postgres: 'SELECT pg_sleep(600)', mysql: 'SELECT SLEEP(600)', sqlite: series(context, 2e9) });

/** The sessions in the test's database, but for the one that asks; with `sleeping`, those inside `endless`. */
export async function sessions({ bare, can }: Context, sleeping = false): Promise<number[]> {
  const rows = await bare(
    can.engine === 'postgres'
      ? `SELECT pid AS id FROM pg_stat_activity WHERE datname = current_database() AND backend_type = 'client backend'
         AND pid <> pg_backend_pid() ${sleeping ? "AND wait_event = 'PgSleep'" : ''}`
      : `SELECT id FROM information_schema.processlist WHERE db = DATABASE()
         AND id <> CONNECTION_ID() ${sleeping ? "AND state = 'User sleep'" : ''}`,
  );
  return rows.map(({ id }) => Number(id));
}

export async function killSessions(context: Context): Promise<void> {
  for (const id of await sessions(context)) {
    // One may have ended since it was listed.
    await context
      .bare(context.can.engine === 'postgres' ? `SELECT pg_terminate_backend(${id}, 20000)` : `KILL ${id}`)
      .catch(() => []);
  }
}

/** For `expect.poll`, on a machine that may be busy. */
export const PATIENT = { timeout: 30_000, interval: 20 };
