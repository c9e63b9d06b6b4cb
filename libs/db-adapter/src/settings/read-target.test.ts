import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readTarget } from './read-target';

const settingsOf = (target: unknown) => {
  const { settings } = readTarget(target, 'connect');
  return { ...settings, password: settings.password };
};

test('a URL, flat options and nested options say the same', () => {
  const login = { host: 'db1', port: '5433', username: 'app', password: 'p@ss', dbname: 'shop' };
  const expected = settingsOf('postgres://app:p%40ss@db1:5433/shop');

  expect(expected).toMatchObject({ ...login, port: 5433 });
  for (const target of [
    new URL('postgresql://app:p%40ss@db1:5433/shop'),
    { url: 'postgres://other@db1:5433/shop', user: 'app', password: 'p@ss' },
    { adapter: 'postgres', ...login },
    { adapter: 'postgres', options: login },
    { database: { adapter: 'postgres', ...login } },
  ]) {
    expect(settingsOf(target)).toEqual(expected);
  }
});

test.each([
  ['postgres', ['PostgreSQL', 'pgsql', 'PG', 'Pdo\\Postgresql']],
  ['mysql', ['Mysql', 'MARIADB', 'pdo_mysql', ' mysql2 ']],
  ['sqlite', ['SQLite', 'sqlite3']],
])('%s has its usual names, in any letter case', (engine, names) => {
  for (const adapter of names) expect(readTarget({ adapter, dbname: 'x' }, 'connect').dialect.engine).toBe(engine);
});

test('any password is read from a URL, and one without a percent sign need not be encoded', () => {
  const character = fc.constantFrom(...'ab1:/?#@[]&;% é');
  const read = (password: string) => settingsOf(`mysql://app:${password}@db1:3307/shop?charset=latin1`);

  const property = fc.property(fc.string({ unit: character, minLength: 1 }), (password) => {
    const expected = { username: 'app', password, host: 'db1', port: 3307, dbname: 'shop', charset: 'latin1' };
    expect(read(encodeURIComponent(password))).toMatchObject(expected);
    if (!password.includes('%')) expect(read(password)).toMatchObject(expected);
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});

test.each([
  ['postgres://[::1]:5433/shop', { host: '::1', port: 5433 }],
  ['postgres:///shop?host=/run/postgresql', { host: '/run/postgresql', dbname: 'shop' }],
  ['postgres://db1/shop?user=ann@corp&password=a@b', { host: 'db1', username: 'ann@corp', password: 'a@b' }],
  ['postgres://db1/shop?maxConnections=3&persistent=yes', { maxConnections: 3, persistent: true }],
  ['postgres://db1/shop?connect_timeout=2&pgbouncer=true', { connectTimeout: 2000, preparedStatements: 0 }],
  ['mysql://db1/shop?ssl-mode=DISABLED&socketPath=/tmp/s', { ssl: false, socket: '/tmp/s' }],
  ['sqlite:data/what?.db', { dbname: 'data/what?.db' }],
  ['sqlite:///data/shop.db?busyTimeout=10', { dbname: '/data/shop.db', busyTimeout: 10 }],
])('%s', (url, expected) => {
  expect(settingsOf(url)).toMatchObject(expected);
});

test('driverOptions add to those of the URL', () => {
  const { driverOptions } = settingsOf({
    url: 'postgres://db1?application_name=shop',
    driverOptions: { keepAlive: false },
  });
  expect(driverOptions).toEqual({ application_name: 'shop', keepAlive: false });
});

test.each([
  [undefined, 'a URL or an object'],
  ['//app:s3cret@db1', 'starts with postgres://'],
  ['postgers://app:s3cret@db1', 'Did you mean "postgres"'],
  ['postgres://app:s3cret', '"port"'],
  ['postgres://app:s3cret@db1?sslmode=maybe', 'verify-full'],
  ['postgres://app:s3cret@db1?sslrootcert=/no/such/file', 'sslrootcert'],
  ['sqlite:', 'names no file'],
  [{ password: 's3cret' }, 'needs a url, or an adapter'],
  [{ adapter: 'mysql', pasword: 's3cret' }, 'Did you mean "password"'],
  [{ adapter: 'mysql', password: ['s3cret'] }, '"password" of connect must be text'],
  [{ adapter: 'mysql', maxConnections: 0 }, 'whole number from 1'],
  [{ adapter: 'mysql', dialect: class {} }, 'must extend Dialect'],
])('the mistake in %j is named, and no password with it', (target, cause) => {
  const message = expect.stringContaining(cause);
  expect(() => settingsOf(target)).toThrow(expect.objectContaining({ code: 'INVALID_CONFIG', message }));
  expect(() => settingsOf(target)).not.toThrow('s3cret');
});

test('printing the settings does not show the password', () => {
  const target = readTarget('postgres://app:s3cret@db1/shop', 'connect');
  expect(inspect(target, { depth: null }) + JSON.stringify(target.settings)).not.toContain('s3cret');
});
