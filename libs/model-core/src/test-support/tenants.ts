import { belongsTo, hasMany, manyToMany } from '@tenon/model-mapping';
import { createOrm } from '@tenon/orm';
import { defineModel, Model } from '@tenon/repository';
import { databaseForTest, type EngineName } from '@tenon/testing';
import { onTestFinished } from 'vitest';
import { inDialect } from './model-tests';

export class Folder extends Model {}
export class Doc extends Model {}
export class Label extends Model {}
defineModel(Folder, { relations: { docs: hasMany(() => Doc, 'folderId', { onDelete: 'cascade' }) } });
defineModel(Doc, {
  relations: {
    folder: belongsTo(() => Folder, 'folderId'),
    labels: manyToMany(() => Label, {
      through: 'doc_label',
      foreignKey: 'docId',
      otherKey: 'labelId',
      onDelete: 'cascade',
    }),
  },
});
defineModel(Label, {
  global: true,
  relations: { docs: manyToMany(() => Doc, { through: 'doc_label', foreignKey: 'labelId', otherKey: 'docId' }) },
});

/** Every tenant numbers its own rows, so the same keys turn up for each. */
const SCHEMA = `
  CREATE TABLE folder (tenant_id varchar(10) NOT NULL, id integer NOT NULL, name varchar(20), PRIMARY KEY (tenant_id, id));
  CREATE TABLE doc (tenant_id varchar(10) NOT NULL, id integer NOT NULL, folder_id integer, name varchar(20), size integer NOT NULL DEFAULT 0, PRIMARY KEY (tenant_id, id));
  CREATE TABLE doc_label (tenant_id varchar(10) NOT NULL, doc_id integer NOT NULL, label_id integer NOT NULL, PRIMARY KEY (tenant_id, doc_id, label_id));
  CREATE TABLE label (id integer PRIMARY KEY);
  CREATE TABLE ticket (id ID, tenant_id varchar(10) NOT NULL, code varchar(10) UNIQUE, name varchar(20));
  INSERT INTO label VALUES (1), (2);`;

export const TENANTS = ['acme', 'bolt', 'cove'];

/** An ORM whose tenants are all placed in one way, and a look at each one's tables through the bare driver. */
export async function tenantsIn(engine: EngineName, placement: 'shared' | 'database' | 'schema') {
  const first = await databaseForTest(engine);
  const schema = inDialect(engine, SCHEMA);
  const servers = { main: { url: first.serverUrl, maxConnections: 4 } };
  const [tenants, bareOf] = [[], {}];
  for (const id of TENANTS) {
    if (placement === 'database') {
      const own = id === TENANTS[0] ? first : await databaseForTest(engine);
      if (engine === 'sqlite') servers[id] = { url: own.serverUrl };
      tenants.push({ id, server: servers[id] ? id : 'main', database: own.name });
      bareOf[id] = own.bare;
    } else if (placement === 'schema') {
      await first.bare(`CREATE SCHEMA ${id}`);
      tenants.push({ id, server: 'main', database: first.name, schema: id });
      bareOf[id] = (sql) => first.bare(`SET search_path = ${id}; ${sql}`);
    } else {
      tenants.push({ id, server: 'main', database: first.name, shared: true });
      bareOf[id] = first.bare;
    }
    if (placement !== 'shared' || id === TENANTS[0]) await bareOf[id](schema);
  }
  const orm = await createOrm({ servers, tenants });
  onTestFinished(() => orm.close());
  const lines = async (id, sql) => (await bareOf[id](sql)).map((row) => Object.values(row).map(String).join(' '));
  return { orm, lines, folders: orm.repository(Folder), docs: orm.repository(Doc), labels: orm.repository(Label) };
}
