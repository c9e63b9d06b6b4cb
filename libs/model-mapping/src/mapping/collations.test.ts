import { textEquality } from '@tenon/dialect';
import { defineModel, Model } from '@tenon/repository';
import { databaseForTest, type EngineName, hasEngine, isMariadb } from '@tenon/testing';
import { describe, expect, test } from 'vitest';
import { watchStatements } from '../../../model-core/src/test-support/model-tests';
import { ormForTest } from '../../../orm/src/test-support/fleet';
import { belongsTo, hasMany, manyToMany } from '../definition/relations';

const Word = defineModel(class Word extends Model {}, {
  table: 'word',
  relations: {
    uses: hasMany(() => Use, 'code'),
    tags: manyToMany(() => Tag, { through: 'word_tag', foreignKey: 'code', otherKey: 'tagId' }),
  },
});
const Use = defineModel(class Use extends Model {}, {
  table: 'word_use',
  relations: { word: belongsTo(() => Word, 'code') },
});
const Tag = defineModel(class Tag extends Model {}, { table: 'tag' });

const TEXTS = [
  'cote',
  'COTE',
  'côte',
  'CÔTE',
  'co\u0302te',
  'cote ',
  'co-te',
  'straße',
  'strasse',
  'strase',
  'й',
  'и',
  'IVAN',
  'ivan',
  'a',
  'ä',
];

const icu = (locale) => `CREATE COLLATION own (provider = icu, locale = '${locale}', deterministic = false);`;
const mysql = (collation) => ['mysql', `varchar(20) COLLATE ${collation}`, ''] as const;
const COLUMNS: (readonly [engine: EngineName, type: string, setUp: string])[] = [
  ['postgres', 'citext', 'CREATE EXTENSION citext;'],
  ['postgres', 'text COLLATE own', icu('und-u-ks-level2')],
  ['postgres', 'varchar(20) COLLATE own', icu('und-u-ks-level1-ka-shifted')],
  ['postgres', 'word_code', `${icu('und-u-ks-level1')} CREATE DOMAIN word_code AS text COLLATE own;`],
  ['postgres', 'char(8)', ''],
  mysql(isMariadb ? 'utf8mb4_uca1400_as_ci' : 'utf8mb4_0900_as_ci'),
  mysql('utf8mb4_general_ci'),
  mysql('utf8mb4_unicode_ci'),
  mysql('utf8mb4_turkish_ci'),
  mysql('utf8mb4_bin'),
  ['sqlite', 'text COLLATE NOCASE', ''],
  ['sqlite', 'text COLLATE RTRIM', ''],
  ['sqlite', 'char(8)', ''],
];

async function open(engine: EngineName, type: string, setUp: string, childType = type) {
  const { url, bare } = await databaseForTest(engine);
  await bare(`${setUp}
    CREATE TABLE word (code ${type} PRIMARY KEY, n integer);
    CREATE TABLE word_use (id integer PRIMARY KEY, code ${childType}, note integer);
    CREATE TABLE tag (id integer PRIMARY KEY);
    CREATE TABLE word_tag (code ${childType}, tag_id integer);
    INSERT INTO word_use (id, code) VALUES ${TEXTS.map((text, id) => `(${id}, '${text}')`).join()};
    INSERT INTO tag SELECT id FROM word_use;
    INSERT INTO word_tag SELECT code, id FROM word_use;`);
  const orm = await ormForTest({ url });
  return { url, orm, bare, words: orm.repository(Word), uses: orm.repository(Use) };
}

/** Models that declare their columns, so that Tenon does not see the collation. */
const DeclaredWord = defineModel(class DeclaredWord extends Model {}, {
  table: 'word',
  columns: { code: { type: 'varchar', primary: true }, n: { type: 'integer' } },
  relations: { uses: hasMany(() => DeclaredUse, 'code') },
});
const DeclaredUse = defineModel(class DeclaredUse extends Model {}, {
  table: 'word_use',
  columns: { id: { type: 'integer', primary: true }, code: { type: 'varchar' } },
});

const ids = (records) => records.map(({ id }) => id);

describe.each(COLUMNS)('keys of %s %s', (engine, type, setUp) => {
  test.runIf(hasEngine(engine))('are equal in upserts and relations exactly where the database says so', async () => {
    const { orm, bare, words, uses } = await open(engine, type, setUp);
    const pairs = await bare(
      'SELECT a.id AS a, b.id AS b FROM word_use a JOIN word_use b ON a.code = b.code ORDER BY 1, 2',
    );
    const equals = TEXTS.map((_, id) => pairs.filter(({ a }) => Number(a) === id).map(({ b }) => Number(b)));
    const lasts = TEXTS.map((_, id) => id).filter((id) => equals[id].at(-1) === id);

    await orm.run(async () => {
      expect(await words.upsert(TEXTS.map((code, n) => ({ code, n })))).toEqual({ affectedRows: lasts.length });
      expect((await bare('SELECT n FROM word ORDER BY n')).map(({ n }) => Number(n))).toEqual(lasts);

      const found = await words.find({ orderBy: 'n', include: { uses: true, tags: true } });
      expect(found.map((word) => [ids(word.uses), ids(word.tags)])).toEqual(
        lasts.map((id) => [equals[id], equals[id]]),
      );
      const children = await uses.find({ orderBy: 'id', include: { word: true } });
      expect(children.map(({ word }) => word?.n)).toEqual(equals.map((same) => same.at(-1)));
      expect(await Promise.all(TEXTS.map((code) => words.get(code)))).toEqual(children.map(({ word }) => word));
      expect(await watchStatements(orm)(() => words.save(found))).toEqual([]);
      expect(found.map((word) => ids(word.uses))).toEqual(lasts.map((id) => equals[id]));

      await bare('DELETE FROM word');
      const declared = orm.repository(DeclaredWord);
      expect(await declared.upsert(TEXTS.map((code, n) => ({ code, n })))).toEqual({ affectedRows: lasts.length });
      const again = await declared.find({ orderBy: 'n', include: { uses: true } });
      expect(again.map((word) => ids(word.uses))).toEqual(lasts.map((id) => equals[id]));
    });
  });
});

test.runIf(hasEngine('mysql'))(
  'a child moves between keys that differ only in an accent, and plain keys cost no question',
  async () => {
    const { orm, bare, words, uses } = await open(...COLUMNS[5]);
    await bare('DELETE FROM word_use WHERE id > 3');
    const sent = watchStatements(orm);
    await orm.run(async () => {
      await words.count();
      expect(
        await sent(() =>
          words.upsert([
            { code: 'cote', n: 0 },
            { code: 'côte', n: 1 },
          ]),
        ),
      ).toEqual(['INSERT word']);
      expect(await sent(() => words.find({ include: { uses: true } }))).toHaveLength(2);
      await uses.save(Object.assign(await uses.get(0), { word: await words.get('côte') }));
    });

    expect(await bare('SELECT code FROM word_use WHERE id = 0')).toEqual([{ code: 'côte' }]);
  },
);

test('on SQLite, a foreign key is compared as the key that it refers to', async () => {
  const { orm, bare, words } = await open('sqlite', 'text COLLATE NOCASE', '', 'text');
  await orm.run(async () => {
    await words.insertMany([{ code: 'Cote' }]);
    expect(ids((await words.get('cote', { include: { uses: true } })).uses)).toEqual([0, 1]);
    expect(await words.query().join('uses', 'u').count()).toBe(2);
    const word = await words.get('cote', { include: { tags: true } });
    word.tags.pop();
    await words.save(word);
  });

  expect(await bare('SELECT tag_id FROM word_tag WHERE tag_id < 2')).toEqual([{ tag_id: 0 }]);
});

test.runIf(hasEngine('mysql'))('what is assumed of a collation is what the server does', async () => {
  const { bare } = await databaseForTest('mysql');
  const letters = Array.from({ length: 224 }, (_, at) => String.fromCharCode(32 + at));
  const texts = [...letters, 'a ', 'aa', 'aA', 'ch', 'cH', 'ss', 'ae', 'a-b', 'ab', ''];
  const rows = texts.map(
    (text, n) => `SELECT ${n} AS n, CONVERT(x'${Buffer.from(text).toString('hex')}' USING utf8mb4) AS t`,
  );
  await bare(`CREATE TABLE sample AS ${rows.join(' UNION ALL ')}`);
  const names = isMariadb
    ? 'general_nopad_ci unicode_nopad_ci uca1400_ai_ci uca1400_as_ci uca1400_ai_cs uca1400_nopad_as_cs nopad_bin'
    : '0900_ai_ci 0900_as_ci 0900_as_cs 0900_bin';
  const unicode = `general_ci unicode_ci unicode_520_ci bin ${names}`.split(' ').map((name) => `utf8mb4_${name}`);

  for (const collation of [...unicode, 'latin1_swedish_ci', 'latin1_general_ci']) {
    const { fold, areKnown } = textEquality({ type: 'varchar', collation }, 'mysql', true);
    const text = `CONVERT(t USING ${collation.split('_')[0]}) COLLATE ${collation}`;
    const firsts = (await bare(`SELECT MIN(n) OVER (PARTITION BY ${text}) AS first FROM sample ORDER BY n`)).map(
      ({ first }) => first,
    );
    const wrong = texts.flatMap((a, one) =>
      texts.slice(0, one).flatMap((b, other) => {
        const isEqual = firsts[one] === firsts[other];
        return (fold(a) === fold(b) ? !isEqual : isEqual && areKnown([a, b])) ? `${a} ${b}` : [];
      }),
    );
    expect(wrong, collation).toEqual([]);
  }
});
