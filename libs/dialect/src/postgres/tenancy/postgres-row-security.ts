import type { RowSecurity } from '../../base/tenant-sql';
import { sql } from '../../sql/fragment';
import { postgresBypassesIn } from './postgres-policy-bypasses';
import { POSTGRES_POLICY_EXEMPTION } from './postgres-policy-exemption';
import { POLICY } from './postgres-policy-name';

// The -1 gives the column's type without its length. A cast to varchar(5) could truncate one tenant's id to another's.
const SHARED_TABLES = `
  SELECT c.oid, n.nspname AS schema, c.relname AS name, c.relrowsecurity AS enabled, c.relacl, c.relowner,
         pg_catalog.format_type(a.atttypid, -1) AS type, a.atthasdef OR a.attidentity <> '' AS has_default
  FROM pg_catalog.pg_class c
  JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
  JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attname = $2 AND NOT a.attisdropped
  WHERE c.relkind IN ('r', 'p') AND n.nspname = COALESCE($1, pg_catalog.current_schema())`;

const TRUNCATORS = `
  SELECT string_agg(DISTINCT COALESCE(pg_catalog.quote_ident(rolname), 'PUBLIC'), ', ')
  FROM pg_catalog.aclexplode(COALESCE(relacl, pg_catalog.acldefault('r', relowner)))
  LEFT JOIN pg_catalog.pg_roles r ON r.oid = grantee
  WHERE privilege_type = 'TRUNCATE' AND (rolsuper OR rolbypassrls) IS NOT TRUE`;

export const POSTGRES_ROW_SECURITY: RowSecurity = {
  tables: `SELECT name, schema, type, has_default AS "hasDefault", (${TRUNCATORS}) AS truncators
    FROM (${SHARED_TABLES}) shared ORDER BY name`,

  secure({ schema, name, type, hasDefault, truncators }, columnName) {
    const [table, column, policy] = [sql.id(schema, name), sql.id(columnName), sql.id(POLICY)];
    // After a transaction that set it, the setting is empty rather than absent.
    const tenant = sql`CAST(NULLIF(pg_catalog.current_setting('tenon.tenant', true), '') AS ${sql.raw(type)})`;
    return [
      sql`ALTER TABLE ${table} ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY`,
      sql`DROP POLICY IF EXISTS ${policy} ON ${table}`,
      sql`CREATE POLICY ${policy} ON ${table} USING (${column} = ${tenant}) WITH CHECK (${column} = ${tenant})`,
      ...(hasDefault ? [] : [sql`ALTER TABLE ${table} ALTER COLUMN ${column} SET DEFAULT ${tenant}`]),
      // No policy applies to TRUNCATE. Even an owner needs the privilege for it.
      ...(truncators ? [sql`REVOKE TRUNCATE ON ${table} FROM ${sql.raw(truncators)} CASCADE`] : []),
    ];
  },

  exemption: POSTGRES_POLICY_EXEMPTION,
  bypassesIn: postgresBypassesIn,

  filteredTables: `
    SELECT relname::text, CASE WHEN pg_catalog.has_table_privilege(c.oid, 'TRUNCATE') THEN 'yes' ELSE 'no' END
    FROM pg_catalog.pg_policy JOIN pg_catalog.pg_class c ON c.oid = polrelid
    JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace
    WHERE polname = '${POLICY}' AND nspname = COALESCE($1, pg_catalog.current_schema()) AND pg_catalog.row_security_active(c.oid)
    ORDER BY 1`,

  audit: `
    WITH RECURSIVE shared AS (${SHARED_TABLES}),
    exempt AS (SELECT oid, rolname, rolsuper FROM pg_catalog.pg_roles WHERE rolsuper OR rolbypassrls),
    truncatable AS (
      SELECT name FROM shared WHERE pg_catalog.row_security_active(oid) AND pg_catalog.has_table_privilege(oid, 'TRUNCATE')),
    reader(oid, name, depth) AS (
      SELECT oid, name, 0 FROM shared
      UNION SELECT r.ev_class, name, LEAST(depth + 1, 2) FROM reader
      JOIN pg_catalog.pg_depend d ON d.refobjid = reader.oid AND d.classid = 'pg_catalog.pg_rewrite'::regclass
      JOIN pg_catalog.pg_rewrite r ON r.oid = d.objid)

    SELECT problem, rank = 7 AS advisory FROM (
    SELECT 1 AS rank, format('the role "%s" %s, so no policy applies to it', rolname,
                             CASE WHEN rolsuper THEN 'is a superuser' ELSE 'has BYPASSRLS' END) AS problem
    FROM exempt WHERE rolname = current_user

    UNION SELECT 2, format('the table "%s" has no policy', name) FROM shared
    WHERE NOT enabled OR NOT EXISTS (SELECT FROM pg_catalog.pg_policy WHERE polrelid = shared.oid AND polname = '${POLICY}')

    UNION SELECT 3, format('the table "%s" does not force its policy on its owner', name) FROM shared
    WHERE enabled AND NOT pg_catalog.row_security_active(oid) AND current_user NOT IN (SELECT rolname FROM exempt)

    UNION SELECT 4, format('the policy "%s" on "%s" is permissive, and so lets more rows through', polname, name)
    FROM shared JOIN pg_catalog.pg_policy ON polrelid = shared.oid
    WHERE polpermissive AND polname <> '${POLICY}'
      AND EXISTS (SELECT FROM unnest(polroles) role WHERE CASE role WHEN 0 THEN true ELSE pg_catalog.pg_has_role(role, 'USAGE') END)

    UNION SELECT 5, format(CASE v.relkind WHEN 'm' THEN 'the materialized view "%s" holds a copy of "%s"'
                                          ELSE 'the view "%s" reads "%s" as a role to which no policy applies' END, v.relname, name)
    FROM reader JOIN pg_catalog.pg_class v ON v.oid = reader.oid AND v.relkind IN ('v', 'm')
    WHERE pg_catalog.has_any_column_privilege(v.oid, 'SELECT')
      AND (v.relkind = 'm' OR depth = 1 AND v.relowner IN (SELECT oid FROM exempt) AND NOT EXISTS (
        SELECT FROM pg_catalog.pg_options_to_table(v.reloptions)
        WHERE CASE option_name WHEN 'security_invoker' THEN option_value::boolean END))

    UNION SELECT 6, format('the function "%s" may truncate "%s"', proname, name)
    FROM truncatable, pg_catalog.pg_proc p
    WHERE prosrc ~* '\\mtruncate\\s' AND (strpos(lower(prosrc), lower(name)) > 0 OR prosrc ~* '\\m(execute|cascade)\\M')
      AND pg_catalog.has_function_privilege(p.oid, 'EXECUTE')
      AND NOT EXISTS (SELECT FROM pg_catalog.pg_depend WHERE classid = p.tableoid AND objid = p.oid AND deptype = 'e')

    UNION SELECT 7, format('the role "%s" may truncate "%s"', current_user, name) FROM truncatable
    ) found ORDER BY rank, problem`,
};
