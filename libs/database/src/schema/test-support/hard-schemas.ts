import { type EngineName, isMariadb } from '@tenon/testing';

/** For each engine, tables that use as much as it offers, written without Tenon. Parents sort before their children. */
export const HARD_SCHEMAS: Record<EngineName, string> = {
  postgres: String.raw`
    CREATE TYPE "Mood" AS ENUM ('sad', 'it''s ok', 'a\b');
    CREATE DOMAIN code AS varchar(8) CHECK (VALUE <> '');
    CREATE DOMAIN short_code AS code NOT NULL DEFAULT 'x' CHECK (length(VALUE) < 5);
    CREATE TABLE a_parent (a int, b text, serial_no bigserial, PRIMARY KEY (b, a), CONSTRAINT one_a UNIQUE (a) DEFERRABLE);
    CREATE TABLE hard (
      id int GENERATED ALWAYS AS IDENTITY (START WITH 100 INCREMENT BY 5) PRIMARY KEY,
      a int DEFAULT -3, b text COLLATE "C" DEFAULT 'it''s \ 😀', word varchar(20) DEFAULT 'NULL', nothing varchar(3) DEFAULT NULL,
      big bigint DEFAULT 9007199254740993, price numeric(10,2) DEFAULT 0 CHECK (price >= 0), ratio float8 DEFAULT 1.5,
      flag boolean NOT NULL DEFAULT false, mood "Mood" DEFAULT 'sad', moods "Mood"[], tags varchar(5)[] DEFAULT '{a,b}',
      code short_code, doc jsonb DEFAULT '{"a": 1}', raw bytea DEFAULT '\x00ff', token uuid DEFAULT gen_random_uuid(),
      at timestamptz(3) DEFAULT now(), since timestamptz DEFAULT '2020-01-02 03:04:05+02', day date DEFAULT CURRENT_DATE,
      span interval DEFAULT '1 day', during tsrange, bits bit(3) DEFAULT B'101', letter "char", joined text DEFAULT 'a' || 'b',
      twice int GENERATED ALWAYS AS (a * 2) STORED,
      FOREIGN KEY (b, a) REFERENCES a_parent (b, a) MATCH FULL ON DELETE CASCADE DEFERRABLE INITIALLY DEFERRED,
      EXCLUDE USING gist (during WITH &&)
    );
    COMMENT ON TABLE hard IS 'All of it'; COMMENT ON COLUMN hard.a IS 'The ''a''';
    CREATE UNIQUE INDEX partial ON hard (a) INCLUDE (b) NULLS NOT DISTINCT WHERE flag;
    CREATE INDEX computed ON hard (lower(word) text_pattern_ops, (a + 1) DESC NULLS LAST, word COLLATE "C");
    CREATE INDEX inverted ON hard USING gin (doc jsonb_path_ops);
    CREATE TABLE log (id int, day date, PRIMARY KEY (id, day)) PARTITION BY RANGE (day);
    CREATE TABLE log_2020 PARTITION OF log FOR VALUES FROM ('2020-01-01') TO ('2021-01-01');
    CREATE TABLE log_rest PARTITION OF log DEFAULT;
    CREATE INDEX by_day ON log (day);
    CREATE TABLE note (id int, day date, FOREIGN KEY (id, day) REFERENCES log);
    CREATE VIEW sad AS SELECT id, b FROM hard WHERE mood = 'sad';
    CREATE MATERIALIZED VIEW total AS SELECT sum(price) FROM hard;`,
  mysql: String.raw`
    CREATE TABLE a_parent (a int, b varchar(20), PRIMARY KEY (b, a), CONSTRAINT one_a UNIQUE (a));
    CREATE TABLE hard (
      id int unsigned AUTO_INCREMENT PRIMARY KEY,
      a int DEFAULT -3 COMMENT 'The ''a''', b varchar(20) NOT NULL DEFAULT 'it''s \\ 😀', word varchar(20) COLLATE latin1_bin DEFAULT 'NULL',
      nothing varchar(3) DEFAULT NULL, big bigint DEFAULT 9007199254740993, price decimal(10,2) DEFAULT 0 CHECK (price >= 0),
      ratio double DEFAULT 1.5, flag boolean NOT NULL DEFAULT false, mood enum('sad', 'it''s ok', 'a\\b') DEFAULT 'sad',
      moods set('a', 'b') DEFAULT 'a,b', doc json DEFAULT ('{"a": 1}'), raw varbinary(4) DEFAULT x'00ff', token char(36) DEFAULT (uuid()),
      at timestamp(3) NULL DEFAULT current_timestamp(3) ON UPDATE current_timestamp(3), since datetime DEFAULT '2020-01-02 03:04:05',
      bits bit(3) DEFAULT b'101', padded int(5) zerofill, body text DEFAULT ('why?\n'), place point NOT NULL, secret int INVISIBLE,
      joined varchar(9) DEFAULT (concat('a', 'é')), twice int AS (${isMariadb ? 'a' : 'padded'} * 2) STORED, thrice int AS (a * 3) VIRTUAL,
      FOREIGN KEY (b, a) REFERENCES a_parent (b, a) ON DELETE CASCADE, CONSTRAINT sane CHECK (big > ratio),
      INDEX computed (body(10), word DESC), FULLTEXT inverted (body), SPATIAL INDEX near (place), ${isMariadb ? 'UNIQUE whole (body)' : 'INDEX lowered ((lower(word)))'}
    ) COMMENT 'All of it';
    CREATE TABLE log (id int, day date, PRIMARY KEY (id, day)) PARTITION BY RANGE (year(day))
      (PARTITION log_2020 VALUES LESS THAN (2021), PARTITION log_rest VALUES LESS THAN MAXVALUE);
    CREATE VIEW sad AS SELECT id, b FROM hard WHERE mood = 'sad';`,
  sqlite: String.raw`
    CREATE TABLE a_parent (a int, b text, PRIMARY KEY (b, a), CONSTRAINT one_a UNIQUE (a)) WITHOUT ROWID, STRICT;
    CREATE TABLE hard ( -- a comment, with (parentheses
      id integer PRIMARY KEY AUTOINCREMENT,
      a int DEFAULT -3, b text COLLATE nocase DEFAULT 'it''s \ 😀', [word] varchar(20) DEFAULT "NULL" UNIQUE, "nothing" varchar(3) DEFAULT NULL,
      big bigint DEFAULT 9007199254740993, price decimal(10, 2) DEFAULT 0 CHECK (price >= 0), ratio double DEFAULT 1.5,
      flag boolean CONSTRAINT needed NOT NULL DEFAULT false, doc json DEFAULT '{"a": 1}', raw blob DEFAULT x'00ff',
      at datetime DEFAULT current_timestamp, anything DEFAULT 1, odd "what, ever", joined text DEFAULT ('a' || 'b'),
      up int REFERENCES HARD ON DELETE SET NULL ON UPDATE SET DEFAULT NOT DEFERRABLE DEFAULT 1,
      twice int GENERATED ALWAYS AS (a * 2) STORED, thrice AS (a * 3),
      FOREIGN KEY (b, a) REFERENCES A_Parent ON DELETE CASCADE DEFERRABLE INITIALLY DEFERRED CONSTRAINT sane CHECK (big > ratio)
    );
    CREATE UNIQUE INDEX partial ON hard (A) WHERE flag;
    CREATE INDEX computed ON hard (lower(word), (a + 1) DESC, word COLLATE nocase);
    CREATE VIRTUAL TABLE log USING fts5(title, body);
    CREATE VIEW sad (one, two) AS SELECT id, b FROM hard WHERE NOT flag;`,
};
