import type { PolicyExemption } from '../../base/tenant-sql';
import { sql } from '../../sql/fragment';
import { POLICY } from './postgres-policy-name';

const INSUFFICIENT_PRIVILEGE = '42501';
/** This pattern must be a valid regular expression in both JavaScript and PostgreSQL. */
const CATCHES_REFUSAL = String.raw`exception\s.*(when|or)\s+(others|insufficient_privilege|syntax_error_or_access_rule_violation|sqlstate\s+'42(501|000)')`;
const SETS_POLICY_INPUT =
  /\bset_config\s*\(\s*'+(?:tenon\.tenant|row_security)'|\b(?:RE)?SET\s+(?:LOCAL\s+|SESSION\s+)?"?(?:tenon"?\."?tenant|row_security\b(?!\s*(?:=|TO)\s*'?(?:off|false)))/i;

/** A table's owner is exempt from its policies, unless the table has FORCE ROW LEVEL SECURITY. */
export const POSTGRES_POLICY_EXEMPTION: PolicyExemption = {
  failInsteadOfFiltering: 'SET LOCAL row_security = off',
  runDeferred: 'SET CONSTRAINTS ALL IMMEDIATE',

  restricted: (schema) => sql`
    SELECT COALESCE(json_agg(t ORDER BY name), '[]')::text FROM (
      SELECT c.oid::text AS id, relname AS name, nspname AS schema, pg_catalog.pg_get_userbyid(relowner) AS owner,
        pg_catalog.pg_has_role(relowner, 'USAGE') AS "isOwned", pg_catalog.row_security_active(c.oid) AS "isFiltered",
        pg_catalog.has_table_privilege(c.oid, 'TRUNCATE') AS "mayTruncate",
        EXISTS (SELECT FROM pg_catalog.pg_policy WHERE polrelid = c.oid AND polname = ${POLICY}) AS "isShared"
      FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace
      WHERE relkind IN ('r', 'p') AND nspname = COALESCE(${schema ?? null}::text, pg_catalog.current_schema())
    ) t WHERE "isFiltered" OR "isShared" AND NOT "mayTruncate"`,

  locate: (ids) => sql`
    SELECT COALESCE(json_agg(json_build_object('id', c.oid::text, 'name', relname, 'schema', nspname)), '[]')::text
    FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace WHERE c.oid IN (${sql.list(ids)})`,

  lift: ({ schema, name, owner, isFiltered, mayTruncate }) => [
    ...(isFiltered ? [sql`ALTER TABLE ONLY ${sql.id(schema, name)} NO FORCE ROW LEVEL SECURITY`] : []),
    ...(mayTruncate ? [] : [sql`GRANT TRUNCATE ON ${sql.id(schema, name)} TO ${sql.id(owner)}`]),
  ],

  restore: ({ schema, name, owner, isFiltered, mayTruncate }) => [
    ...(isFiltered ? [sql`ALTER TABLE ONLY ${sql.id(schema, name)} FORCE ROW LEVEL SECURITY`] : []),
    ...(mayTruncate ? [] : [sql`REVOKE TRUNCATE ON ${sql.id(schema, name)} FROM ${sql.id(owner)}`]),
  ],

  isRefusal: (error) => (error as { code?: string } | undefined)?.code === INSUFFICIENT_PRIVILEGE,

  catchesRefusal: (text) => new RegExp(CATCHES_REFUSAL, 'is').test(text),

  anyFunctionCatchesRefusal: sql`
    SELECT count(*) FROM pg_catalog.pg_proc p WHERE prosrc ~* ${CATCHES_REFUSAL}
      AND NOT EXISTS (SELECT FROM pg_catalog.pg_depend WHERE classid = p.tableoid AND objid = p.oid AND deptype = 'e')`,

  obstacleIn({ sql: text, outline, role }) {
    if (/^(?:CREATE|ALTER|COMMENT)\b/.test(outline)) return undefined;
    if (SETS_POLICY_INPUT.test(text))
      return "sets tenon.tenant or row_security. Remove that: a migration sees every tenant's rows at once";
    if (role !== 'alone' || !outline.startsWith('DO ')) return undefined;
    return "commits midway, so it cannot be shown every tenant's rows. Split it up, or migrate as a role with BYPASSRLS";
  },
};
