import { onEngines } from '@tenon/testing';
import pg from 'pg';
import { expect, onTestFinished } from 'vitest';
import { opened, refused } from './conformance/test-support/suite';
import { connect } from './connect';

const withQuery = (url: string, query: string) => `${url}${url.includes('?') ? '&' : '?'}${query}`;

onEngines(['postgres'], 'query_timeout is refused at the start, wherever it is given', async ({ url }) => {
  const timed = withQuery(url, 'query_timeout=50');
  for (const target of [
    { url, driverOptions: { query_timeout: 50 } },
    timed,
    { url, driverOptions: { connectionString: timed } },
  ]) {
    await refused(connect(target), 'INVALID_CONFIG', /"query_timeout".*Use `statement_timeout`/);
  }
  const db = await opened({ url, driverOptions: { query_timeout: 0, statement_timeout: 200 } });
  await refused(db.execute('SELECT pg_sleep(30)'), 'QUERY_CANCELLED');
});

onEngines(['postgres'], 'neither pg’s defaults nor its parsers reach a result', async ({ url }) => {
  pg.defaults.query_timeout = 1;
  onTestFinished(() => void delete pg.defaults.query_timeout);
  const types = { getTypeParser: () => () => 'parsed' };
  const options = '-c TimeZone=Asia/Tokyo -c DateStyle=German -c client_encoding=LATIN1 -c extra_float_digits=-9';
  const db = await opened({ url, driverOptions: { types, binary: true, client_encoding: 'latin1', options } });

  expect(
    await db.fetchAll(
      `SELECT 'é☃' AS text, 1 / 3::float8 AS third, timestamptz '2024-05-01 12:00' AS at FROM pg_sleep(0.05)`,
    ),
  ).toEqual([{ text: 'é☃', third: 1 / 3, at: new Date('2024-05-01T12:00:00Z') }]);
});

onEngines(['postgres'], 'driverOptions cannot lead to another database', async ({ url, name }) => {
  const other = url.replace(name, 'other');
  const use = async (target) => (await opened(target)).fetchAll('SELECT 1');

  await refused(use({ url: other, driverOptions: { database: name } }), 'INVALID_CONFIG', /"database"/);
  await refused(use({ url: other, driverOptions: { connectionString: url } }), 'INVALID_CONFIG', /another database/);
  expect(await use({ url, driverOptions: { connectionString: url } })).toHaveLength(1);
});

onEngines(['mysql'], 'options of mysql2 that would change results are refused', async ({ url }) => {
  for (const [name, driverOptions] of [
    ['typeCast', { typeCast: false }],
    ['typeCast', { typeCast: () => null }],
    ['nestTables', { nestTables: true }],
    ['queryFormat', { queryFormat: () => 'SELECT 1' }],
    ['flags', { flags: ['-FOUND_ROWS'] }],
    ['charset', { charset: 'utf8' }],
    ['database', { database: 'other' }],
    ['decimalNumbers', { uri: withQuery(url, 'decimalNumbers=true') }],
  ] as const) {
    await refused(connect({ url, driverOptions }), 'INVALID_CONFIG', `"${name}"`);
  }
  const db = await opened({ url, driverOptions: { typeCast: true, decimalNumbers: true, timezone: '+09:00' } });
  expect(await db.fetchOne(`SELECT 1.10 AS price, TIMESTAMP '2024-05-01 12:00:00' AS at`)).toEqual({
    price: '1.10',
    at: new Date('2024-05-01T12:00:00Z'),
  });
});
