import { expect, test } from 'vitest';
import { classifyMysqlError } from './mysql-failures';

const duplicate = (key: string) => ({ errno: 1062, message: `Duplicate entry 'a' for key '${key}'` });

test("MySQL 8's wording of a violation names the table or the constraint", () => {
  expect(classifyMysqlError(duplicate('item.name'), 'CALL add_item()')).toMatchObject({
    table: 'item',
    constraint: 'name',
  });
  expect(
    classifyMysqlError(
      { errno: 3819, message: "Check constraint 'positive' is violated." },
      'INSERT INTO item () VALUES ()',
    ),
  ).toMatchObject({
    code: 'CHECK_VIOLATION',
    table: 'item',
    constraint: 'positive',
  });
});

test.each([
  ['INSERT IGNORE INTO `shop`.`odd``name` (a) VALUES (?)', 'odd`name'],
  ['/* import */ replace item values (1)', 'item'],
  ['UPDATE `item` AS `t0` SET a = 1', 'item'],
  ['UPDATE item i SET a = 1', 'item'],
  ['UPDATE item JOIN other USING (id) SET a = 1', undefined],
  ['INSERT INTO item VALUES (1); INSERT INTO other VALUES (1)', undefined],
])('MariaDB names no table, so it is taken from %s only where that is certain', (sql, table) => {
  expect(classifyMysqlError(duplicate('name'), sql).table).toBe(table);
});
