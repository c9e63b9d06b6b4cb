import { expect, test } from 'vitest';
import { dialectOf } from '../engines';
import { splitScript } from './split-script';

test.each([
  ['postgres', String.raw`SELECT E'\';', $a$ $$; $a$, "x;y"`],
  ['postgres', 'SELECT /* a /* nested; */ comment; */ 1'],
  ['postgres', 'CREATE RULE r AS ON INSERT TO t DO INSTEAD (DELETE FROM a; DELETE FROM b)'],
  ['postgres', 'CREATE TABLE function (begin int, "end" int)'],
  ['postgres', 'CREATE TRIGGER t AFTER UPDATE OF begin ON a FOR EACH ROW EXECUTE FUNCTION f()'],
  ['mysql', String.raw`SELECT '\';', "a;b", ${'`c;d`'}`],
  ['mysql', 'CREATE PROCEDURE p() a: BEGIN b: LOOP LEAVE b; END LOOP b; CASE WHEN 1 THEN DO 1; END CASE; END a'],
  ['mysql', 'CREATE PROCEDURE p() BEGIN DECLARE EXIT HANDLER FOR SQLEXCEPTION BEGIN END; SELECT IF(1, 2, 3); END'],
  ['mysql', 'CREATE PROCEDURE p() BEGIN REPEAT DO 1; UNTIL 1 END REPEAT; DROP TABLE IF EXISTS t; END'],
  ['mysql', 'CREATE TRIGGER t BEFORE INSERT ON a FOR EACH ROW IF NEW.n < 0 THEN SET NEW.n = 0; END IF'],
  ['mysql', 'CREATE FUNCTION f() RETURNS int RETURN IF(1, 2, 3)'],
  ['mysql', 'CREATE TRIGGER t BEFORE INSERT ON a FOR EACH ROW SET NEW.n = CASE WHEN 1 THEN IF(1, 2, 3) END'],
  ['sqlite', 'CREATE TRIGGER IF NOT EXISTS t AFTER INSERT ON [a;b] BEGIN SELECT CASE WHEN 1 THEN 2 END; END'],
])('on %s this is one statement: %s', (engine, sql) => {
  expect(splitScript(`-- first;\n${sql};\n\nSELECT 2`, dialectOf(engine).schemaRules.lexicon)).toEqual([
    { sql, line: 2 },
    { sql: 'SELECT 2', line: 4 },
  ]);
});
