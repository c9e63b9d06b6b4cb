import type { PolicyBypass } from '../../base/tenant-sql';
import type { Lexicon } from '../../text/lexicon';
import { outlineOf } from '../../text/outline';
import { splitScript } from '../../text/split-script';

const MAY_BYPASS = /\b(?:TRUNCATE|DROP|ALTER)\b/i;
const HAS_BODY = /^(?:DO|CREATE (?:OR REPLACE )?(?:FUNCTION|PROCEDURE))\b/;
const TRUNCATES = /^TRUNCATE\b/;
const DROPS_ALL = /^DROP (?:OWNED|SCHEMA|DATABASE)\b|^DROP (?:TYPE|DOMAIN|EXTENSION|COLLATION) .* CASCADE\b/;
const DESTROYS =
  /^DROP TABLE\b|^ALTER TABLE .* (?:DROP (?!(?:CONSTRAINT|DEFAULT|NOT|IDENTITY|EXPRESSION)\b)|TYPE .* USING\b)/;
const WEAKENS = /^(?:ALTER TABLE .* (?:DISABLE|NO FORCE) ROW LEVEL|(?:ALTER|DROP) POLICY)\b/;

/** Finds the statements that act on a table as a whole, to which no policy applies. */
export function postgresBypassesIn(script: string, lexicon: Lexicon): PolicyBypass[] {
  if (!MAY_BYPASS.test(script)) return [];
  const statements = splitScript(script, lexicon).flatMap(({ sql }) => {
    const outline = outlineOf(sql, lexicon);
    return HAS_BODY.test(outline) ? statementsInBody(sql, outline.startsWith('DO ')) : [{ sql, outline }];
  });
  // A single statement that weakens a policy is allowed: it changes no row, and the audit that runs before the next
  // statement will detect it.
  const isAlone = statements.length === 1 && !/\bDO\b/i.test(script);
  return statements.flatMap(({ sql, outline }): PolicyBypass[] => {
    if (TRUNCATES.test(outline)) return [{ kind: 'truncate', sql }];
    if (DROPS_ALL.test(outline)) return [{ kind: 'dropAll', sql }];
    return DESTROYS.test(outline) || (!isAlone && WEAKENS.test(outline)) ? [{ kind: 'alter', sql }] : [];
  });
}

/** A body is a string, and may build SQL from more strings, so it is searched for verbs rather than parsed. */
function statementsInBody(body: string, runsNow: boolean): { sql: string; outline: string }[] {
  const verbs = runsNow ? /\b(?:TRUNCATE|DROP|ALTER)\s[^;]*/gi : /\bTRUNCATE\s[^;]*/gi;
  return [...body.matchAll(verbs)].map(([sql]) => ({ sql, outline: sql.replace(/\s+/g, ' ').toUpperCase() }));
}
