import { defineModel, Model } from '@tenon/repository';
import { expect } from 'vitest';
import { failure, modelTests } from '../test-support/model-tests';

const Doc = defineModel(class Doc extends Model {}, { table: 'doc' });

const it = modelTests({
  schema: (engine) => `CREATE TABLE doc (id ID, body DOCUMENT${engine === 'postgres' ? ', parts jsonb[]' : ''});`,
  models: { docs: Doc },
});

/** `A` and `B` are read as the same double. */
const [A, B, LONG] = ['912345678901234567', '912345678901234568', '0.12345678901234567890123'];
const spelt = (text: string) => text.replaceAll('A', A).replaceAll('B', B).replaceAll('LONG', LONG);

async function stored({ engine, lines }, id = 1) {
  const [text] = await lines(`SELECT CAST(body AS ${engine === 'mysql' ? 'CHAR' : 'text'}) FROM doc WHERE id = ${id}`);
  return text.replaceAll(' ', '').replaceAll(A, 'A').replaceAll(B, 'B').replaceAll(LONG, 'LONG');
}

async function load({ bare, docs, orm }, text: string, id = 1) {
  await bare(`INSERT INTO doc (id, body) VALUES (${id}, '${spelt(text)}')`);
  return orm.run(() => docs.get(id));
}

const EDITS: [before: string, edit: (body) => unknown, after: string][] = [
  ['{"a":A,"b":1}', (body) => ((body.b = 2), body), '{"a":A,"b":2}'],
  ['{"a":A,"b":B,"c":1}', (body) => ({ ...body, c: 2 }), '{"a":A,"b":B,"c":2}'],
  [
    '{"a":{"a":-A},"b":[B]}',
    (body) => ({ ...structuredClone(body), c: new Date(0) }),
    '{"a":{"a":-A},"b":[B],"c":"1970-01-01T00:00:00.000Z"}',
  ],
  [
    '{"a":A,"b":"x:1234567890123456789"}',
    (body) => ({ b: body.b, c: body.a, d: undefined }),
    '{"b":"x:1234567890123456789","c":A}',
  ],
  ['{"a":A,"b":B}', (body) => ({ ...body, a: 5 }), '{"a":5,"b":B}'],
  ['[1,A,2]', (body) => body.reverse().slice(1), '[A,1]'],
  ['[A,1,B]', (body) => [0, body[0], body[2], 3], '[0,A,B,3]'],
  ['[{"a":A},{"a":B}]', (body) => [{ a: 1 }, body[1]], '[{"a":1},{"a":B}]'],
  ['[{"a":A,"b":1},{"a":B,"b":2}]', (body) => structuredClone(body).reverse(), '[{"a":B,"b":2},{"a":A,"b":1}]'],
  ['[{"a":A,"b":1},{"a":B,"b":2}]', (body) => [body[0], { ...body[1], b: 3 }], '[{"a":A,"b":1},{"a":B,"b":3}]'],
];

it('a number that no double holds is kept when the document is edited around it', async (context) => {
  for (const [at, [before, edit, after]] of EDITS.entries()) {
    const doc = await load(context, before, at + 1);
    doc.body = edit(doc.body);
    await context.docs.save(doc);
    expect(await stored(context, at + 1), before).toBe(after);
  }
});

it('it is read as a number, and lasts through several saves and the result cache', async (context) => {
  const { orm, docs, sent } = context;
  await load(context, '{"a":A,"b":0}');
  const read = () => docs.get(1, { cache: { lifetime: 60 } });
  await orm.run(read);
  let doc;
  expect(await sent(async () => (doc = await read()))).toEqual([]);
  expect(doc.body.a).toBe(Number(A));
  expect(await sent(() => docs.save(doc))).toEqual([]);

  for (const b of [1, 2]) await docs.save(Object.assign(doc, { body: { ...doc.body, b } }));

  expect(await stored(context)).toBe('{"a":A,"b":2}');
});

it('a document that was read keeps its numbers in other rows, bulk writes and filters', async (context) => {
  const { docs } = context;
  const { body } = await load(context, '{"a":A,"b":[B]}');

  await docs.save(docs.create({ id: 2, body }));
  await docs.insertMany([{ id: 3, body: { c: body.b } }]);
  expect(await docs.count({ where: { body } })).toBe(2);
  body.c = 1;
  await docs.updateWhere({ id: 1 }, { body });

  expect([await stored(context, 1), await stored(context, 2), await stored(context, 3)]).toEqual([
    '{"a":A,"b":[B],"c":1}',
    '{"a":A,"b":[B]}',
    '{"c":[B]}',
  ]);
});

it(
  'so does one that is written out in the query language',
  async (context) => {
    await load(context, '{}');
    await context.orm.query(`UPDATE Doc SET body = '${spelt('{"a":A,"b":[B]}')}'`);

    expect(await stored(context)).toBe('{"a":A,"b":[B]}');
  },
  { models: [Doc] },
);

it('where it cannot be told which number is which, the save fails', async (context) => {
  const doc = await load(context, '[A,B,1]');
  for (const body of [doc.body.slice(1), doc.body.toReversed()]) {
    const error = await failure(context.docs.save(Object.assign(doc, { body })));
    expect(error).toMatchObject({ code: 'VALIDATION_FAILED', message: expect.stringContaining('more digits') });
  }
  expect(await stored(context)).toBe('[A,B,1]');
});

it('digits that another writer changed are not written over with the old ones', async (context) => {
  const { docs, bare } = context;
  await load(context, '{"a":A,"b":0}');
  const doc = await docs.get(1);
  await bare(`UPDATE doc SET body = '{"a":${B},"b":0}'`);
  await docs.get(1);
  doc.body.b = 1;
  await docs.save(doc);
  expect(await stored(context)).toBe('{"a":B,"b":1}');

  doc.body.b = 2;
  await bare(`UPDATE doc SET body = '{"a":${A},"b":1}'`);
  await docs.get(1);
  expect((await failure(docs.save(doc))).code).toBe('VALIDATION_FAILED');
  expect(await stored(context)).toBe('{"a":A,"b":1}');
});

it('a document that differs only beyond a double’s digits does not pass for unchanged', async (context) => {
  const [doc, other] = [await load(context, '{"a":A}'), await load(context, '{"a":B}', 2)];

  expect((await failure(context.docs.save(Object.assign(doc, { body: other.body })))).code).toBe('VALIDATION_FAILED');
});

it('a rollback and a retry keep them too', async (context) => {
  const { orm, docs } = context;
  const doc = await load(context, '{"a":A,"b":[B,1]}');
  doc.body.b.unshift(0);
  await failure(orm.db.transaction(async () => (await docs.save(doc), Promise.reject(new Error('No')))));
  await docs.save(doc);

  expect(await stored(context)).toBe('{"a":A,"b":[0,B,1]}');
});

// MySQL 8 itself stores these as doubles.
it(
  'so are long decimals, and a new short number is not taken for one',
  async (context) => {
    const doc = await load(context, '{"a":LONG,"b":1.00000000000000000001}');
    doc.body.c = 1;
    await context.docs.save(doc);

    expect(await stored(context)).toBe('{"a":LONG,"b":1.00000000000000000001,"c":1}');
  },
  { engines: ['postgres', 'sqlite'] },
);

it(
  'so are those in an array of documents',
  async ({ bare, docs, lines }) => {
    await bare(`INSERT INTO doc (id, parts) VALUES (1, ARRAY['{"a":${A}}', NULL, '[${LONG}]']::jsonb[])`);
    const doc = await docs.get(1);
    doc.parts = [doc.parts[2], { ...doc.parts[0], b: 1 }];
    await docs.save(doc);

    expect(await lines('SELECT parts[1]::text AS a, parts[2]::text AS b FROM doc')).toEqual([
      `[${LONG}] {"a": ${A}, "b": 1}`,
    ]);
  },
  { engines: ['postgres'] },
);
