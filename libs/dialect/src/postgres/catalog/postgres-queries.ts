import type { CatalogRows } from './postgres-rows';

// In every query $1 is the schema, or null for the current one.
const SCHEMA = 'SELECT oid, nspname FROM pg_namespace WHERE nspname = COALESCE($1::name, current_schema())';

const WANTED = {
  // Tables that an extension created are not part of the user's schema.
  all: `NOT relispartition AND NOT EXISTS (
    SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')`,
  // The cast to `name` lets the index be used, but truncates a long name, so the full text is compared too.
  one: 'relname = $2::text::name AND relname::text = $2::text',
};

type Wanted = keyof typeof WANTED;

const relations = (wanted: Wanted): string => `
  SELECT c.* FROM pg_class c
  WHERE relnamespace = (SELECT oid FROM own) AND relkind IN ('r', 'p', 'f', 'v', 'm') AND ${WANTED[wanted]}`;

export const listQuery = (wanted: Wanted): string => `
  WITH own AS (${SCHEMA})
  SELECT relname::text AS name, CASE WHEN relkind IN ('v', 'm') THEN 'view' ELSE 'table' END AS kind
  FROM (${relations(wanted)}) r`;

export const NAMES_IN_USE = `
  WITH own AS (${SCHEMA})
  SELECT 'object' AS kind, relname::text AS name, NULL AS members FROM pg_class WHERE relnamespace = (SELECT oid FROM own)
  UNION ALL
  SELECT 'type', CASE WHEN n.oid = (SELECT oid FROM own) THEN quote_ident(typname) ELSE format('%I.%I', nspname, typname) END,
    (SELECT json_agg(enumlabel ORDER BY enumsortorder)::text FROM pg_enum WHERE enumtypid = t.oid)
  FROM pg_type t JOIN pg_namespace n ON n.oid = t.typnamespace
  WHERE n.oid = (SELECT oid FROM own) OR typtype IN ('e', 'd') AND format('%I.%I', nspname, typname) = ANY($2::text[])`;

const RELATION_ROWS = `
  SELECT r.oid AS id, relname AS name, relkind AS kind, relpersistence = 'u' AS unlogged, d.description AS comment,
    CASE WHEN relkind IN ('v', 'm') THEN pg_get_viewdef(r.oid) END AS definition,
    CASE WHEN relkind = 'p' THEN pg_get_partkeydef(r.oid) END AS "partitionBy"
  FROM relation r
  LEFT JOIN pg_description d ON d.objoid = r.oid AND d.classoid = 'pg_class'::regclass AND d.objsubid = 0`;

const CHILD_ROWS = `
  SELECT c.oid AS id, c.relname AS name, inhparent AS parent, p.relname AS "parentName",
    pg_get_expr(c.relpartbound, c.oid) AS bound, pg_get_partkeydef(c.oid) AS "partitionBy"
  FROM pg_inherits JOIN pg_class c ON c.oid = inhrelid JOIN pg_class p ON p.oid = inhparent
  WHERE p.relnamespace = (SELECT oid FROM own) AND c.relkind IN ('r', 'p', 'f') ORDER BY inhseqno`;

const COLUMN_ROWS = `
  SELECT attrelid AS relation, attnum AS number, attname AS name, atttypid AS "typeId",
    format_type(atttypid, atttypmod) AS "nativeType", attnotnull AS "notNull", pg_get_expr(adbin, adrelid) AS expression,
    attidentity AS identity, attgenerated AS generated, collname AS collation, d.description AS comment,
    s.sequence
  FROM attribute a
  JOIN pg_type t ON t.oid = atttypid
  LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
  LEFT JOIN pg_collation l ON l.oid = attcollation AND attcollation <> typcollation
  LEFT JOIN pg_description d ON d.objoid = attrelid AND d.classoid = 'pg_class'::regclass AND d.objsubid = attnum
  LEFT JOIN (
    SELECT refobjid, refobjsubid, json_build_object('start', seqstart, 'increment', seqincrement) AS sequence
    FROM pg_sequence JOIN pg_depend ON classid = 'pg_class'::regclass AND objid = seqrelid AND deptype = 'i'
    WHERE seqstart <> 1 OR seqincrement <> 1
  ) s ON refobjid = attrelid AND refobjsubid = attnum
  ORDER BY attnum`;

const TYPE_ROWS = `
  WITH RECURSIVE used(oid) AS (
    SELECT DISTINCT atttypid FROM attribute
    UNION SELECT GREATEST(typbasetype, typelem) FROM used JOIN pg_type USING (oid)
  )
  SELECT t.oid AS id, typtype AS kind, CASE typtype WHEN 'd' THEN typbasetype ELSE typelem END AS "innerId",
    format_type(typbasetype, typtypmod) AS "baseType", typnotnull AS "notNull", pg_get_expr(typdefaultbin, 0) AS expression,
    e.members, k.checks
  FROM pg_type t
  LEFT JOIN (
    SELECT enumtypid, json_agg(enumlabel ORDER BY enumsortorder) AS members FROM pg_enum
    WHERE enumtypid IN (SELECT oid FROM used) GROUP BY 1
  ) e ON enumtypid = t.oid
  LEFT JOIN (
    SELECT contypid, json_agg(pg_get_expr(conbin, 0)) AS checks FROM pg_constraint
    WHERE contype = 'c' AND contypid IN (SELECT oid FROM used WHERE oid <> 0) GROUP BY 1
  ) k ON contypid = t.oid
  WHERE t.oid IN (SELECT oid FROM used) AND (typtype IN ('e', 'd') OR typcategory = 'A')`;

const INDEX_ROWS = `
  SELECT indexrelid AS id, indrelid AS relation, c.relname AS name, indisunique AS unique,
    pg_get_indexdef(indexrelid) AS definition
  FROM pg_index JOIN relation r ON r.oid = indrelid JOIN pg_class c ON c.oid = indexrelid
  WHERE NOT indisprimary AND (indisvalid OR r.relkind = 'p')`;

// A foreign key to a partitioned table has a hidden copy for each partition. The copies have a parent constraint.
const CONSTRAINT_ROWS = `
  SELECT conrelid AS relation, conname AS name, contype AS kind, conindid AS index, conkey AS columns,
    condeferrable AS deferrable, condeferred AS deferred,
    CASE WHEN contype IN ('f', 'x') THEN pg_get_constraintdef(k.oid) ELSE pg_get_expr(conbin, conrelid) END AS definition,
    n.nspname AS "referencedSchema", f.relname AS "referencedTable",
    confdeltype AS "onDelete", confupdtype AS "onUpdate", confmatchtype = 'f' AS "matchFull"
  FROM pg_constraint k JOIN relation r ON r.oid = conrelid
  LEFT JOIN pg_class f ON f.oid = confrelid
  LEFT JOIN pg_namespace n ON n.oid = f.relnamespace AND n.oid <> r.relnamespace
  WHERE contype IN ('p', 'u', 'x', 'f', 'c') AND (conparentid = 0 OR r.relispartition)`;

// A write to a table also fires the triggers of its partitions, and of the tables that inherit from it.
const TRIGGER_ROWS = `
  WITH RECURSIVE member(name, oid) AS (
    SELECT relname, oid FROM relation
    UNION SELECT name, inhrelid FROM member JOIN pg_inherits ON inhparent = member.oid
  )
  SELECT DISTINCT name AS "table", tgtype AS type, lanname AS language, prosrc AS source
  FROM member JOIN pg_trigger ON tgrelid = member.oid
  JOIN pg_proc p ON p.oid = tgfoid JOIN pg_language l ON l.oid = prolang
  WHERE NOT tgisinternal`;

const RULE_ROWS = `
  SELECT relname AS "table", ev_type AS event, is_instead AS instead
  FROM pg_rewrite JOIN relation r ON r.oid = ev_class WHERE ev_type <> '1'`;

const SECTIONS: Record<keyof CatalogRows, string> = {
  relations: RELATION_ROWS,
  children: CHILD_ROWS,
  columns: COLUMN_ROWS,
  types: TYPE_ROWS,
  indexes: INDEX_ROWS,
  constraints: CONSTRAINT_ROWS,
  triggers: TRIGGER_ROWS,
  rules: RULE_ROWS,
};

const PINNED = Object.entries({
  search_path: "COALESCE((SELECT quote_ident(nspname) FROM own), '')",
  timezone: "'UTC'",
  datestyle: "'ISO'",
  intervalstyle: "'postgres'",
  standard_conforming_strings: "'on'",
  quote_all_identifiers: "'off'",
});

/**
 * The server prints types and expressions according to the session's settings. So this statement fixes those settings,
 * reads the catalog, and restores them. Each step selects from the one before, which forces that order.
 *
 * Only the schema itself is on the search path. Its own objects are then printed unqualified and all others qualified,
 * so the text is the same whatever the schema is called.
 */
export const describeQuery = (wanted: Wanted): string => `
  WITH own AS MATERIALIZED (${SCHEMA}),
  relation AS MATERIALIZED (${relations(wanted)}),
  attribute AS MATERIALIZED (
    SELECT attrelid, attnum, attname, atttypid, atttypmod, attnotnull, attidentity, attgenerated, attcollation
    FROM pg_attribute WHERE attrelid = ANY(ARRAY(SELECT oid FROM relation)) AND attnum > 0 AND NOT attisdropped
  ),
  saved AS MATERIALIZED (
    SELECT (SELECT oid FROM own), ${PINNED.map(([name]) => `current_setting('${name}') AS ${name}`).join(', ')}
  ),
  pinned AS MATERIALIZED (
    SELECT saved.*, ${PINNED.map(([name, value]) => `set_config('${name}', ${value}, true)`).join(', ')} FROM saved
  ),
  described AS MATERIALIZED (
    SELECT pinned.*, json_build_object(${Object.entries(SECTIONS)
      .map(([name, rows]) => `'${name}', (SELECT COALESCE(json_agg(section), '[]') FROM (${rows}) section)`)
      .join(', ')})::text AS catalog
    FROM pinned
  )
  SELECT catalog, ${PINNED.map(([name]) => `set_config('${name}', ${name}, true) AS ${name}`).join(', ')} FROM described`;
