import { generateFiles } from '@tenon/codegen';
import { codec, dataType, NATIVE_TYPES, wrongType } from '@tenon/db-adapter';
import { afterAll, beforeAll, expect } from 'vitest';
import { failure, modelTests } from '../../../model-core/src/test-support/model-tests';

/** Four bytes in the program, and dotted text in the database. */
const ADDRESS = dataType({
  isOrdered: false,
  codec: () =>
    codec({
      mutable: true,
      decode: (raw) => Uint8Array.from(String(raw).split('.'), Number),
      encode(value) {
        if (value instanceof Uint8Array && value.length === 4) return value.join('.');
        throw wrongType('four bytes', value);
      },
      matches: (value, stored) => (value as Uint8Array).join('.') === stored,
    }),
  typeScript: () => ['Uint8Array'],
  validate: (parameter) => (parameter === '0.0.0.0' ? ['address', 'cannot be all zeros'] : undefined),
});

beforeAll(() => void NATIVE_TYPES.push([/^inet/i, ADDRESS]));
afterAll(() => void NATIVE_TYPES.pop());

class Device {}

const deviceTest = modelTests({
  schema: 'CREATE TABLE device (address inet NOT NULL PRIMARY KEY, gateway inet NOT NULL);',
  rows: "INSERT INTO device VALUES ('192.0.2.7', '192.0.2.1');",
  models: { devices: Device },
});

/** MySQL has no type of this name. */
const eachEngine = (promise: string, body) => deviceTest(promise, body, { engines: ['postgres', 'sqlite'] });

const address = (last: number) => Uint8Array.of(192, 0, 2, last);

eachEngine('a new type is read, and identifies its record', async ({ devices }) => {
  const [device] = await devices.find({ where: { gateway: address(1) } });

  expect(device.address).toEqual(address(7));
  expect((await devices.find())[0]).toBe(device);
});

eachEngine('a new type is written when it has changed, and only then', async ({ devices, sent }) => {
  const [device] = await devices.find();
  device.gateway = address(1);
  expect(await sent(() => devices.save(device))).toEqual([]);

  device.gateway[3] = 254;
  await devices.save(device);
  expect(await devices.count({ where: { gateway: address(254) } })).toBe(1);
});

eachEngine('a new type is validated, and its traits are respected', async ({ devices }) => {
  const error = await failure(devices.save(devices.create({ address: 'printer', gateway: new Uint8Array(4) })));

  expect(error.issues.map(({ field, rule }) => `${field} ${rule}`)).toEqual(['address type', 'gateway address']);
  expect((await failure(devices.max('gateway'))).message).toContain('has no order');
});

eachEngine('generated models declare a new type', async ({ orm }) => {
  const [file] = generateFiles(await orm.db.schema.snapshot(), new Map(), { importExtension: '' });

  expect(file.text).toContain('declare gateway: Uint8Array;');
});
