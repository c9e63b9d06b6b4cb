import { SchemaRules } from '../base/schema-rules';
import type { Lexicon } from '../text/lexicon';
import { POSTGRES_LEXICON } from './syntax/postgres-lexicon';

export class PostgresSchemaRules extends SchemaRules {
  readonly lexicon: Lexicon = POSTGRES_LEXICON;
  override readonly expressionsKeepCasts: boolean = true;
  override readonly viewsBlockChanges: boolean = true;

  readonly otherObjectsQuery: string = `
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
    FROM pg_catalog.pg_rewrite JOIN own ON own.oid = ev_class WHERE rulename <> '_RETURN'`;

  // Extensions live in `public`, so their types and functions are qualified in every schema but that one.
  override canonicalSql(sql: string): string {
    return sql.replace(/('(?:[^']|'')*')|(?<![\w."])public\./g, '$1');
  }

  override sequenceIn(expression: string): string | undefined {
    return /nextval\('"?([^'".]+)"?'::regclass\)/.exec(expression)?.[1];
  }

  // In a view, `public.` may qualify a table, so it must not be removed.
  override canonicalQuery(sql: string): string {
    return sql;
  }
}
