import { Logger } from '@nestjs/common';
import { connect } from '@tenon/database';
import { pino } from 'pino';
import { expect, onTestFinished, test, vi } from 'vitest';
import { logSql, type SqlLogOptions } from './log-sql';

async function inMemory() {
  const db = await connect('sqlite::memory:');
  onTestFinished(() => db.close());
  return db;
}

async function logged(options?: SqlLogOptions) {
  const db = await inMemory();
  const lines: string[] = [];
  const stop = logSql(db, (line, level) => lines.push(`${level} ${line.replace(/[\d.]+ ms/, 'N ms')}`), options);
  return { db, lines, stop };
}

test('each statement and each step of a transaction is one line, without its values', async () => {
  const { db, lines, stop } = await logged();
  await db.transaction(() => db.fetchAll('SELECT\n  ?', ['s3cret']));
  await db.schema.listTables();
  await expect(db.transaction(() => db.fetchAll('SELECT * FROM nowhere'))).rejects.toThrow();
  stop();
  await db.fetchAll('SELECT 1');

  expect(lines).toEqual([
    'info BEGIN',
    'info SELECT ? (N ms, 1 row)',
    'info COMMIT',
    'info BEGIN',
    'error SELECT * FROM nowhere (N ms, UNKNOWN_TABLE)',
    'info ROLLBACK',
  ]);
});

test('values are shown when asked for, and cannot forge a line', async () => {
  const { db, lines } = await logged({ params: true, level: 'debug' });
  await db.fetchAll('SELECT ?, ?, ?, ?', ['a\nb', 5n, null, Buffer.alloc(3)]);
  expect(lines).toEqual(['debug SELECT ?, ?, ?, ? (N ms, 1 row) -- ["a\\nb", 5, null, <3 bytes>]']);
});

test('a slow statement is a warning, also when the others are left out', async () => {
  const [all, none] = [await logged({ level: 'off', slowMs: 0 }), await logged({ level: 'off', slowMs: 600_000 })];
  for (const { db } of [all, none]) await db.transaction(() => db.fetchAll('SELECT 1'));
  expect([all.lines, none.lines]).toEqual([['warn SELECT 1 (slow: N ms, 1 row)'], []]);
});

test("the console, pino and Nest's Logger each get the line", async () => {
  const db = await inMemory();
  const [toConsole, toPino, toNest] = [vi.spyOn(console, 'info').mockReturnValue(), vi.fn(), vi.fn()];
  onTestFinished(() => toConsole.mockRestore());
  Logger.overrideLogger({ log: toNest, warn: vi.fn(), error: vi.fn() });
  for (const logger of [undefined, pino({}, { write: toPino }), new Logger('SQL'), Logger]) logSql(db, logger);

  await db.fetchAll("SELECT '%s'");
  const line = expect.stringContaining("SELECT '%s' (");
  expect([toConsole.mock.calls, toPino.mock.calls, toNest.mock.calls]).toEqual([
    [[line]],
    [[line]],
    [[line, 'SQL'], [line]],
  ]);
});

test('what is no logger, no database or no option is refused', async () => {
  const db = await inMemory();
  expect(() => logSql(db, {})).toThrow('an info, log or debug method');
  expect(() => logSql(console as never)).toThrow('a database or an ORM');
  expect(() => logSql(db, console, { slow: 5 } as never)).toThrow('Did you mean "slowMs"');
});
