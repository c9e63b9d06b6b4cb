import { MysqlDialect } from '@tenon/dialect';
import { createOrm } from '@tenon/orm';
import { Model } from '@tenon/repository';
import { databaseForTest, hasEngine } from '@tenon/testing';
import { expect, onTestFinished, test } from 'vitest';

class Ticket extends Model {}

test.skipIf(!hasEngine('mysql'))('new rows get their own keys when the step between keys changes', async () => {
  const { url, bare } = await databaseForTest('mysql');
  await bare('CREATE TABLE ticket (id integer AUTO_INCREMENT PRIMARY KEY, name varchar(9))');
  // Without RETURNING, as on MySQL, the keys are worked out from the first.
  const orm = await createOrm({ url, dialect: new MysqlDialect({ capabilities: { returning: false } }) });
  onTestFinished(() => orm.close());
  const tickets = orm.repository(Ticket);
  await tickets.count();

  for (const step of [1, 5, 2]) {
    const names = ['a', 'b', 'c'].map((name) => name + step);
    const saved = names.map((name) => tickets.create({ name }));
    const { lastInsertId } = await orm.db.transaction(async () => {
      await orm.db.execute(`SET auto_increment_increment = ${step}`);
      await tickets.save(saved);
      return orm.db.insert('ticket', [{ name: 'x' }, { name: 'y' }]);
    });
    const stored = await bare(`SELECT id, name FROM ticket WHERE name LIKE '_${step}' ORDER BY id`);
    expect(saved.map(({ id, name }) => ({ id, name }))).toEqual(stored);
    expect([{ id: lastInsertId }]).toEqual(await bare('SELECT MAX(id) AS id FROM ticket'));
  }
});
