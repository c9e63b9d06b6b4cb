import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type EngineName, hasSamples, SAMPLES_FOLDER } from '@tenon/testing';
import { expect, test } from 'vitest';
import { diffTenants } from '../drift';
import { kernelOf } from '../orm';
import { importMigration } from './new-migration';
import { engines, fleetOn } from './test-support/fleet';

const DUMPS: Record<EngineName, string> = {
  postgres: String.raw`
-- PostgreSQL database dump
\restrict abc
SET client_encoding = 'UTF8';
SELECT pg_catalog.set_config('search_path', '', false);
CREATE DATABASE "origin" WITH TEMPLATE = template0;
\connect "origin"
CREATE SCHEMA "origin";
CREATE FUNCTION "origin"."total"() RETURNS bigint LANGUAGE "sql" AS $$ SELECT count(*) FROM origin.note $$;
ALTER FUNCTION "origin"."total"() OWNER TO "boss";
CREATE TABLE "origin"."note" ("id" integer NOT NULL, "body" "text");
CREATE SEQUENCE "origin"."note_id_seq" AS integer START WITH 1;
ALTER SEQUENCE "origin"."note_id_seq" OWNED BY "origin"."note"."id";
CREATE TABLE "origin"."tenon_migrations" ("version" character varying(30) NOT NULL);
CREATE VIEW "origin"."size" AS SELECT "origin"."total"() AS "n";
ALTER TABLE ONLY "origin"."note" ALTER COLUMN "id" SET DEFAULT "nextval"('"origin"."note_id_seq"'::"regclass");
GRANT ALL ON TABLE "origin"."note" TO "boss";
\unrestrict abc`,
  mysql: String.raw`/*M!999999\- enable the sandbox mode */
-- MariaDB dump 10.19
-- Host: localhost    Database: origin
/*!40101 SET NAMES utf8mb4 */;
CREATE DATABASE /*!32312 IF NOT EXISTS*/ origin;
USE origin;
DROP TABLE IF EXISTS note;
CREATE TABLE note (id int(11) NOT NULL AUTO_INCREMENT, body text, PRIMARY KEY (id)) ENGINE=InnoDB AUTO_INCREMENT=90;
/*!50001 CREATE VIEW size AS SELECT 1 AS n */;
DELIMITER ;;
/*!50003 CREATE*/ /*!50017 DEFINER='boss'@'%'*/ /*!50003 TRIGGER tidy BEFORE INSERT ON note FOR EACH ROW BEGIN
  SET NEW.body = trim(NEW.body);
END */;;
DELIMITER ;
/*!50001 DROP VIEW IF EXISTS size*/;
/*!50001 CREATE ALGORITHM=UNDEFINED */
/*!50013 DEFINER='boss'@'%' SQL SECURITY DEFINER */
/*!50001 VIEW size AS select count(0) AS n from origin.note */;`,
  sqlite: `PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE note (id integer PRIMARY KEY AUTOINCREMENT, body text);
INSERT INTO note VALUES (90, 'origin');
CREATE TABLE sqlite_sequence(name,seq);
CREATE VIEW size AS SELECT count(*) AS n FROM note;
COMMIT;`,
};

async function imported(engine: EngineName, dump: string) {
  const fleet = await fleetOn(engine, ['acme', 'bolt']);
  writeFileSync(join(fleet.root, 'dump.sql'), dump);
  const { path } = await importMigration(fleet.folder, join(fleet.root, 'dump.sql'), { name: 'initial' });
  expect((await fleet.orm.migrations.run()).tenants.map(({ error }) => error)).toEqual([null, null]);
  return { ...fleet, text: readFileSync(path, 'utf8') };
}

test.each(engines)('a dump becomes a migration that fits any tenant [%s]', async (engine) => {
  const { text, bare, column } = await imported(engine, DUMPS[engine]);

  await bare('acme', "INSERT INTO note (body) VALUES ('a')");

  expect(text).not.toMatch(/origin|boss|tenon_migrations/);
  expect(await column('acme', 'SELECT id FROM note')).toEqual(['1']);
  expect([await column('acme', 'SELECT n FROM size'), await column('bolt', 'SELECT n FROM size')]).toEqual([
    ['1'],
    ['0'],
  ]);
});

test.skipIf(!hasSamples).each(engines)("Sakila's schema can be imported [%s]", async (engine) => {
  const { orm, tables, column } = await imported(
    engine,
    readFileSync(join(SAMPLES_FOLDER, `sakila/${engine}-schema.sql`), 'utf8'),
  );
  const kernel = kernelOf(orm);
  const [a, b] = (await kernel.tenants()).map((tenant) => ({ host: kernel, tenant }));

  expect(await tables('bolt')).toEqual(expect.arrayContaining(['actor', 'film', 'rental', 'store']));
  expect(await column('bolt', 'SELECT count(*) FROM film_list')).toEqual(['0']);
  expect(await diffTenants(a, b)).toEqual({ engine, statements: [], leftOut: [], unexpressed: [] });
});

test.each([
  ['-- PostgreSQL database dump\nCREATE TABLE a.t (id int); CREATE TABLE b.t (id int);', /the schemas "a", "b"/],
  ['-- PostgreSQL database dump\nCREATE TABLE t (id int);\nCOPY t (id) FROM stdin;\n1\n\\.\n', /--schema-only/],
  ['-- MySQL dump\nUSE a; CREATE TABLE t (id int); USE b;', /the databases "a", "b"/],
  ['CREATE TABLE t (id int);', /Give --engine/],
  ['-- MySQL dump\n', /creates nothing/],
])('a dump that cannot be a first migration is refused: %#', async (dump, message) => {
  await expect(imported('sqlite', dump)).rejects.toThrow(message);
});
