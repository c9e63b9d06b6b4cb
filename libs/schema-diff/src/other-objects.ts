import type { CatalogReader, Engine } from '@tenon/dialect';
import { match, type Pair } from './compare-schemas';

/** Code that lives in a schema and is no part of its snapshot. */
export interface OtherObject {
  readonly kind: string;
  readonly name: string;
  /** The table that it belongs to. */
  readonly owner: string | null;
  /** Equal for equal objects. */
  readonly body: string | null;
}

const QUERIES: Record<Engine, string> = {
  postgres: `
    WITH here AS (SELECT oid FROM pg_catalog.pg_namespace WHERE nspname = coalesce($1, current_schema())),
      own AS (SELECT oid, relname::text FROM pg_catalog.pg_class WHERE relnamespace IN (TABLE here) AND NOT relispartition)
    SELECT 'routine' AS kind, proname::text AS name, NULL AS owner, concat_ws(' ', pronargs, prosrc) AS body
    FROM pg_catalog.pg_proc p WHERE pronamespace IN (TABLE here) AND NOT EXISTS (
      SELECT FROM pg_catalog.pg_depend WHERE classid = p.tableoid AND objid = p.oid AND deptype IN ('e', 'i'))
    UNION ALL SELECT 'trigger', tgname, relname, concat_ws(' ', tgtype, proname, tgargs)
    FROM pg_catalog.pg_trigger JOIN own ON own.oid = tgrelid JOIN pg_catalog.pg_proc p ON p.oid = tgfoid WHERE NOT tgisinternal
    UNION ALL SELECT 'policy', polname, relname, concat_ws(' ', polcmd, polpermissive)
    FROM pg_catalog.pg_policy JOIN own ON own.oid = polrelid
    UNION ALL SELECT 'rule', rulename, relname, ev_type::text
    FROM pg_catalog.pg_rewrite JOIN own ON own.oid = ev_class WHERE rulename <> '_RETURN'`,
  mysql: `
    SELECT 'routine' AS kind, routine_name AS name, NULL AS owner, MD5(routine_definition) AS body
    FROM information_schema.routines WHERE routine_schema = COALESCE(?, DATABASE())
    UNION ALL SELECT 'trigger', trigger_name, event_object_table, MD5(CONCAT(action_timing, event_manipulation, action_statement))
    FROM information_schema.triggers WHERE event_object_schema = COALESCE(?, DATABASE())
    UNION ALL SELECT 'event', event_name, NULL, MD5(event_definition)
    FROM information_schema.events WHERE event_schema = COALESCE(?, DATABASE())`,
  sqlite: "SELECT type AS kind, name, tbl_name AS owner, sql AS body FROM sqlite_master WHERE type = 'trigger'",
};

export async function readOtherObjects(
  engine: Engine,
  read: CatalogReader,
  namespace: string | undefined,
): Promise<OtherObject[]> {
  const query = QUERIES[engine];
  return (await read(
    query,
    query.match(/\?|\$1/g)?.map(() => namespace ?? null),
  )) as OtherObject[];
}

/** What is left for somebody to create, change or drop. */
export function otherObjectWork({ from, to }: Pair<readonly OtherObject[]>): string[] {
  const label = ({ kind, name, owner }: OtherObject): string =>
    `${kind} ${name}${owner === null ? '' : ` on ${owner}`}`;
  const unequal = match(from, to, (object) => `${label(object)} ${object.body?.replace(/\s+/g, ' ')}`);
  const { pairs, removed, added } = match(unequal.removed, unequal.added, label);
  return [
    ...added.map((object) => `${label(object)} is missing`),
    ...pairs.map((pair) => `${label(pair.from)} differs`),
    ...removed.map((object) => `${label(object)} is extra`),
  ].sort();
}
