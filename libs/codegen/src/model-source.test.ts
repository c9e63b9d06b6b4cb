import { createOrm } from '@tenon/orm';
import { eachEngine, onEngines } from '@tenon/testing';
import { expect, onTestFinished } from 'vitest';
import { inDialect } from '../../model-core/src/test-support/model-tests';
import { generateFiles } from './generate-files';
import { modelsFromSnapshot } from './models-from-snapshot';

async function sourcesOf(db, options = {}) {
  const files = generateFiles(await db.schema.snapshot(), new Map(), { importExtension: '', ...options });
  return Object.fromEntries(files.map(({ name, text }) => [name, text.replace(/, [\da-f]{8}\)/, ')')]));
}

const membersOf = (source: string) => source.match(/(?<=^ {2})(declare|@|\/\*).*/gm);

const TRAVEL = `
  CREATE TABLE airport (id ID, code char(3) NOT NULL UNIQUE);
  CREATE TABLE flight (
    id ID, origin_id integer NOT NULL, destination_id integer, price decimal(8, 2), leaves_at INSTANT NOT NULL,
    extras DOCUMENT, changes integer NOT NULL,
    FOREIGN KEY (origin_id) REFERENCES airport (id), FOREIGN KEY (destination_id) REFERENCES airport (id));
  CREATE TABLE person (id ID, parent_id integer, FOREIGN KEY (parent_id) REFERENCES person (id));
  CREATE TABLE passport (id ID, person_id integer NOT NULL UNIQUE, FOREIGN KEY (person_id) REFERENCES person (id));
  CREATE TABLE booking (
    flight_id integer NOT NULL, person_id integer NOT NULL, PRIMARY KEY (flight_id, person_id),
    FOREIGN KEY (flight_id) REFERENCES flight (id), FOREIGN KEY (person_id) REFERENCES person (id));
  CREATE TABLE bag (
    id ID, flight_id integer NOT NULL, person_id integer NOT NULL,
    FOREIGN KEY (flight_id, person_id) REFERENCES booking (flight_id, person_id));
  CREATE TABLE friendship (
    person_id integer NOT NULL, friend_id integer NOT NULL, PRIMARY KEY (person_id, friend_id),
    FOREIGN KEY (person_id) REFERENCES person (id), FOREIGN KEY (friend_id) REFERENCES person (id));
  CREATE TABLE review (
    flight_id integer NOT NULL, person_id integer NOT NULL, stars integer NOT NULL, PRIMARY KEY (flight_id, person_id),
    FOREIGN KEY (flight_id) REFERENCES flight (id), FOREIGN KEY (person_id) REFERENCES person (id));
  CREATE VIEW hub AS SELECT code FROM airport;`;

eachEngine('a model has its columns, and a relation for each foreign key', async ({ engine, db, bare }) => {
  await bare(inDialect(engine, TRAVEL));
  const sources = await sourcesOf(db);

  expect(sources['flight.ts'])
    .toBe(`import { BelongsTo, Column, HasMany, ManyToMany, Model, type Related, Table } from 'tenon-orm';
import { Airport } from './airport';
import { Booking } from './booking';
import { Person } from './person';
import { Review } from './review';

@Table('flight')
export class Flight extends Model {
  // #region Generated from "flight" (tenon 1)
  declare id: number;
  declare originId: number;
  declare destinationId: number | null;
  declare price: string | null;
  declare leavesAt: Date;
  declare extras: unknown;
  @Column('changes') changesValue!: number;

  @BelongsTo(() => Airport, 'originId') origin?: Related<Airport>;
  @BelongsTo(() => Airport, 'destinationId') destination?: Related<Airport> | null;
  @ManyToMany(() => Person, { through: () => Booking }) people?: Person[];
  @HasMany(() => Booking, 'flightId') bookings?: Booking[];
  @HasMany(() => Review, 'flightId') reviews?: Review[];
  // #endregion
}
`);
  expect(membersOf(sources['airport.ts']).slice(2)).toEqual([
    "@HasMany(() => Flight, 'originId') flightsByOrigin?: Flight[];",
    "@HasMany(() => Flight, 'destinationId') flightsByDestination?: Flight[];",
  ]);
  expect(membersOf(sources['person.ts'])).toEqual(
    expect.arrayContaining([
      "@HasMany(() => Person, 'parentId') children?: Person[];",
      "@HasOne(() => Passport, 'personId') passport?: Related<Passport> | null;",
      "@ManyToMany(() => Person, { through: () => Friendship, foreignKey: 'personId', otherKey: 'friendId' })",
    ]),
  );
  expect(sources['bag.ts']).toContain(
    "@BelongsTo(() => Booking, ['flightId', 'personId']) booking?: Related<Booking>;",
  );
  expect(sources['hub.ts']).toContain('declare code: string');
});

eachEngine('models made in memory save through their relations', async ({ engine, url, db, bare }) => {
  await bare(inDialect(engine, TRAVEL));
  const orm = await createOrm({ url });
  onTestFinished(() => orm.close());
  const models = modelsFromSnapshot(await db.schema.snapshot());
  const flights = orm.repository(models.find(({ name }) => name === 'Flight'));

  const people = [{ id: 1, friends: [{ id: 2 }] }];
  await flights.save(flights.create({ id: 7, origin: { code: 'OSL' }, leavesAt: new Date(), changesValue: 3, people }));

  expect(await bare('SELECT changes FROM flight')).toEqual([{ changes: 3 }]);
  expect(await bare('SELECT * FROM booking')).toEqual([{ flight_id: 7, person_id: 1 }]);
  expect(await bare('SELECT * FROM friendship')).toEqual([{ person_id: 1, friend_id: 2 }]);
});

onEngines(['postgres'], 'enums, arrays, comments and 64-bit columns are typed', async ({ db, bare }) => {
  await bare(`
    CREATE TYPE mood AS ENUM ('fine', 'it''s "odd"');
    CREATE TABLE account (id bigserial PRIMARY KEY, balance bigint NOT NULL);
    CREATE TABLE wallet (account_id bigint PRIMARY KEY REFERENCES account);
    CREATE TABLE entry (
      wallet_id bigint REFERENCES wallet, mood mood NOT NULL, moods mood[], amounts bigint[] NOT NULL,
      twice bigint NOT NULL GENERATED ALWAYS AS (wallet_id * 2) STORED, place point NOT NULL);
    COMMENT ON COLUMN entry.place IS E'Where */\\nit was';`);
  const sources = await sourcesOf(db);

  expect(membersOf(sources['account.ts']).slice(0, 2)).toEqual([
    'declare id: number;',
    'declare balance: number | bigint;',
  ]);
  expect(membersOf(sources['entry.ts']).slice(0, -1)).toEqual([
    'declare walletId: number | null;',
    `declare mood: 'fine' | 'it\\'s "odd"';`,
    `declare moods: ('fine' | 'it\\'s "odd"')[] | null;`,
    'declare amounts: (number | bigint)[];',
    'declare readonly twice: number | bigint;',
    '/** Where *\\/ it was */',
    'declare place: string;',
  ]);
});

onEngines(['mysql'], 'enums, flags and bits are typed', async ({ db, bare }) => {
  await bare("CREATE TABLE entry (mood enum('a', 'b'), done tinyint(1) NOT NULL, bits bit(3) NOT NULL, tags set('x'))");

  expect(membersOf((await sourcesOf(db))['entry.ts'])).toEqual([
    "declare mood: 'a' | 'b' | null;",
    'declare done: boolean;',
    'declare bits: Buffer;',
    'declare tags: string | null;',
  ]);
});

onEngines(['sqlite'], "the ORM's naming holds, and its tenant column is left out of keys", async ({ db, bare }) => {
  await bare(`
    CREATE TABLE post (tenant_id TEXT NOT NULL, id INTEGER NOT NULL, PRIMARY KEY (tenant_id, id));
    CREATE TABLE pin (tenant_id TEXT NOT NULL, post_id INTEGER NOT NULL, PRIMARY KEY (tenant_id, post_id),
      FOREIGN KEY (tenant_id, post_id) REFERENCES post)`);
  const sources = await sourcesOf(db, { tenantColumn: 'tenant_id', naming: { property: (column) => column } });

  expect(membersOf(sources['pin.ts'])).toEqual([
    'declare tenant_id: string;',
    'declare post_id: number;',
    "@BelongsTo(() => Post, 'post_id') post?: Related<Post>;",
  ]);
  expect(sources['post.ts']).toContain("@HasOne(() => Pin, 'post_id') pin?: Related<Pin> | null;");
});
