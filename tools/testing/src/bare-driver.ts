import Sqlite from 'better-sqlite3';
import mysql from 'mysql2/promise';
import pg from 'pg';

export type BareRow = Record<string, unknown>;

/** Runs SQL through the engine's own driver on a new connection, so that what a test sees owes nothing to Tenon. */
export async function bareQuery(url: string, sql: string): Promise<BareRow[]> {
  if (url.startsWith('sqlite:')) return onSqlite(url.slice('sqlite:'.length), sql);
  return url.startsWith('postgres') ? onPostgres(url, sql) : onMysql(url, sql);
}

function onSqlite(file: string, sql: string): BareRow[] {
  const database = new Sqlite(file);
  try {
    if (/^\s*(SELECT|WITH|PRAGMA)\b/i.test(sql)) return database.prepare<[], BareRow>(sql).all();
    database.exec(sql);
    return [];
  } finally {
    database.close();
  }
}

async function onPostgres(connectionString: string, sql: string): Promise<BareRow[]> {
  const client = new pg.Client({ connectionString });
  await client.connect();
  try {
    return [await client.query<BareRow>(sql)].flat().at(-1)!.rows;
  } finally {
    await client.end();
  }
}

async function onMysql(url: string, sql: string): Promise<BareRow[]> {
  const connection = await mysql.createConnection({
    uri: url.replace(/^mariadb:/, 'mysql:'),
    multipleStatements: true,
    dateStrings: true,
    supportBigNumbers: true,
  });
  try {
    const [rows] = await connection.query(sql);
    return Array.isArray(rows) ? (rows as BareRow[]) : [];
  } finally {
    await connection.end();
  }
}
