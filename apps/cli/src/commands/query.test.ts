import { eachEngine } from '@tenon/testing';
import { expect, test } from 'vitest';
import { fleetOf } from '../../../../libs/orm/src/test-support/fleet';
import { projectWith, runTenon } from '../test-support/run-tenon';

eachEngine('query asks a database that has no models, through its foreign keys', async ({ url, bare }) => {
  await bare(`
    CREATE TABLE shelf (id INTEGER PRIMARY KEY, room_name VARCHAR(20) NOT NULL);
    CREATE TABLE book (id INTEGER PRIMARY KEY, shelf_id INTEGER, price DECIMAL(6, 2), FOREIGN KEY (shelf_id) REFERENCES shelf (id));
    INSERT INTO shelf VALUES (1, 'hall'); INSERT INTO book VALUES (1, 1, 4.5), (2, 1, 3), (3, NULL, 9);`);

  const text =
    'SELECT s.roomName, SUM(b.price) AS worth FROM Book b JOIN b.shelf s WHERE b.id < :id GROUP BY s.roomName';
  const ended = await runTenon(['query', url, text, '--param', 'id=9', '--json']);

  expect(ended).toMatchObject({ code: 0, stderr: '' });
  expect(ended.json()).toEqual([{ roomName: 'hall', worth: '7.50' }]);
});

test('query reads and writes for the tenant that is named, and shows where a mistake is', async () => {
  const { options, textsOf } = await fleetOf('sqlite', 'shared');
  const cwd = projectWith({ 'tenon.config.json': options });
  const query = (...args: string[]) => runTenon(['query', ...args], { cwd });

  expect((await query('-t', 'bolt', "UPDATE Note SET text = 'new'")).stdout).toBe('1 row affected\n');
  expect([await textsOf('acme'), await textsOf('bolt')]).toEqual([['acme'], ['new']]);
  expect((await query('-t', 'bolt', 'SELECT * FROM Note')).stdout).toMatch(/^id {2}text.*\n2 {3}new.*\n\n1 row\n$/);
  expect(await query('-t', 'bolt', 'SELECT txt FROM Note')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Did you mean "text"? At line 1, column 8:\n  SELECT txt FROM Note\n         ^\n'),
  });
  expect(await query('SELECT * FROM Note')).toMatchObject({ code: 1, stderr: expect.stringMatching(/^NO_TENANT/) });
});
