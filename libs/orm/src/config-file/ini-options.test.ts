import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readIni } from './ini-options';
import { optionsOf, refusalOf } from './test-support/config-folder';

const ini = (...lines: string[]) => ({ 'tenon.config.ini': lines.join('\n') });
const passwordOf = (written: string) => {
  const { database } = readIni(`[database]\npassword = ${written}`, 'test.ini', {});
  return (database as { password: string }).password;
};

test('[database] is read in any letter case, with quotes and comments', async () => {
  const options = await optionsOf(
    ini(
      '; The shop',
      '[Database] # main',
      '  ADAPTER = Mysql',
      'Host=db.example ; in Frankfurt',
      "UserName = 'app' # read and write",
      'db_name: "shop"',
      'MAX_CONNECTIONS = 5',
    ),
  );

  expect(options).toEqual({
    database: { adapter: 'Mysql', host: 'db.example', username: 'app', dbname: 'shop', maxConnections: '5' },
  });
});

test('other sections nest, and the names of servers and tenants stay as written', async () => {
  const options = await optionsOf(
    ini(
      'tenant_column = org_id',
      '[METADATA]\nLifetime = 60',
      '[servers.EU_1]\nurl = postgres://db1/postgres\ninitCommand[] = SET a = 1\ninitCommand[] = SET b = 2',
      '[servers.EU_1.driver_options]\napplication_name = shop',
      '[tenants.Acme]\nServer = EU_1\ndatabase = acme',
    ),
  );

  expect(options).toEqual({
    tenantColumn: 'org_id',
    metadata: { lifetime: '60' },
    servers: {
      EU_1: {
        url: 'postgres://db1/postgres',
        initCommand: ['SET a = 1', 'SET b = 2'],
        driverOptions: { application_name: 'shop' },
      },
    },
    tenants: [{ id: 'Acme', server: 'EU_1', database: 'acme' }],
  });
});

test.each(['a#b', 'a;b', '#a', ';a', 'p@ss%41', 'pa$$word$HOME', 'a\\nb\\', 'a=b', "it's", '007', 'null', 'two words'])(
  'the password %s is the same bare and in quotes',
  (password) => {
    expect([password, `"${password}"`, `'${password}'`, `"${password}" ; "old"`].map(passwordOf)).toEqual(
      Array(4).fill(password),
    );
  },
);

test('a password in quotes is never changed', () => {
  const unit = fc.constantFrom(...`ab "#;@%$\\=[]:é`);
  fc.assert(
    fc.property(fc.string({ unit }), (password) => passwordOf(`'${password}'`) === password),
    { seed: 3, numRuns: 500 },
  );
});

test.each([
  ['[database]\npasword = s3cret', 'line 2: [database] has no key "pasword". Did you mean "password"?'],
  ['[databse]\npassword = s3cret', 'line 1: there is no section "databse". Did you mean "database"?'],
  ['[database]\npassword = s3cret #1', 'line 2: the ; or # in password may be part of the value'],
  ['[database]\npassword = "s3cret', 'line 2: the value of password opens a quote'],
  ['[database]\npassword = “s3cret”', 'curly quotes'],
  ['[database]\npassword s3cret', 'line 2: write a [section], a key = value'],
  ['[database]\npassword = s3cret\nPASSWORD = other', 'line 3: "password" is given twice'],
  ['redis = redis://:s3cret@cache\n[redis]', 'line 2: "redis" is both a key and a section'],
  ['[tenants]\nregistry = sqlite:a.db\n[tenants.acme]', 'both [tenants] and [tenants.ID]'],
])('%j is refused with its cause', async (text, message) => {
  expect(await refusalOf(ini(text))).toContain(message);
});

test('no name reaches a prototype', async () => {
  const { servers } = await optionsOf(ini('[servers.__proto__]\nhost = a', '[constructor.prototype]\nhost = b'));

  expect(Object.keys(servers as object)).toEqual(['__proto__']);
  expect({}).not.toHaveProperty('host');
});
