import type { Lexicon } from './lexicon';
import { codeOf } from './scanner';

/** What raw SQL would do besides reading and writing rows, judged by the first words of each statement in it. */
export interface Effects {
  readonly changesSchema: boolean;
  /** It would end a transaction on an engine without transactional DDL. */
  readonly commitsImplicitly: boolean;
  /** It is a BEGIN, COMMIT or ROLLBACK. */
  readonly controlsTransaction: boolean;
  /** It leaves something on its connection: a setting, a variable, a temporary table or a lock. */
  readonly changesSession: boolean;
}

// The optional part skips the opening of a versioned comment, as in `/*!50001 CREATE VIEW`.
const START = String.raw`(?:^|;)\s*(?:/\*M?!\d*\s*)?`;
const DDL = String.raw`(?:CREATE|ALTER|DROP|RENAME)\b(?!\s+(?:OR\s+REPLACE\s+)?TEMP(?:ORARY)?\b)`;
// A DO block's body is a string, which is not inspected, so it is assumed to contain DDL.
const CHANGES_SCHEMA = new RegExp(String.raw`${START}(?:${DDL}|COMMENT\s+ON\b|DO\s+E?')`, 'i');
const COMMITS_IMPLICITLY = new RegExp(
  String.raw`${START}(?:${DDL}|(?:TRUNCATE|GRANT|REVOKE|FLUSH|OPTIMIZE|REPAIR|INSTALL|UNINSTALL|LOCK\s+TABLES?|(?:ANALYZE|CHECK)\s+(?:\w+\s+)?TABLE|SET\s+PASSWORD)\b)`,
  'i',
);
const NOISE = String.raw`(?:\s+(?:WORK|TRANSACTION))?`;
const CONTROLS_TRANSACTION = new RegExp(
  String.raw`${START}(?:(?:COMMIT|ABORT|(?:START|PREPARE)\s+TRANSACTION)\b|BEGIN\b(?!\s+NOT\b)|END${NOISE}\s*(?:;|$)|ROLLBACK\b(?!${NOISE}\s+TO\b))`,
  'i',
);
const BODY_START = /\b(?:TRIGGER|PROCEDURE|FUNCTION|EVENT)\b[^;]{0,4000}?\bBEGIN\b|\bBEGIN\s+NOT\s+ATOMIC\b/i;
const BODY_END = /[;\s]END\s*(?:\w+\s*)?(?=;|$)/gi;
const CHANGES_SESSION = new RegExp(
  String.raw`${START}(?:SET\s+(?!LOCAL\b|CONSTRAINTS\b|TRANSACTION\b)|(?:USE|LISTEN|PREPARE|DISCARD|RESET|LOCK\s+TABLES)\b|CREATE\s+(?:\w+\s+)*?TEMP(?:ORARY)?\b)`,
  'i',
);
const SESSION_FUNCTIONS =
  /\b(?:set_config|pg_(?:try_)?advisory_lock(?:_shared)?|GET_LOCK)\s*\(|@\w+\s*:=|\bINTO\s+(?:@|TEMP)/i;
const LONE_DML = /^\s*(?:SELECT|INSERT|UPDATE|DELETE|WITH)\b[^;]*$/i;
const NO_EFFECTS: Effects = {
  changesSchema: false,
  commitsImplicitly: false,
  controlsTransaction: false,
  changesSession: false,
};

export function effectsOf(text: string, lexicon: Lexicon): Effects {
  if (LONE_DML.test(text) && !SESSION_FUNCTIONS.test(text)) return NO_EFFECTS;
  const code = codeOf(text, lexicon);
  return {
    changesSchema: CHANGES_SCHEMA.test(code),
    commitsImplicitly: COMMITS_IMPLICITLY.test(code),
    controlsTransaction: CONTROLS_TRANSACTION.test(withoutBodies(code)),
    changesSession: CHANGES_SESSION.test(code) || SESSION_FUNCTIONS.test(code),
  };
}

/** The BEGIN, COMMIT and END in the body of a trigger or a routine are not run by the statement that defines it. */
function withoutBodies(code: string): string {
  const start = code.search(BODY_START);
  if (start < 0) return code;
  const end = [...code.matchAll(BODY_END)].at(-1);
  return end && end.index > start ? code.slice(0, start) + code.slice(end.index + end[0].length) : code;
}

const HARMLESS_BEFORE_PARENTHESIS = new Set(
  `SELECT DISTINCT FROM JOIN LATERAL ON USING WHERE HAVING AND OR NOT IN ANY ALL EXISTS BETWEEN WHEN THEN ELSE AS BY OVER
  FILTER UNION INTERSECT EXCEPT VALUES CAST COALESCE NULLIF GREATEST LEAST COUNT SUM MIN MAX AVG ROW_NUMBER RANK ABS
  ROUND FLOOR CEIL LOWER UPPER LENGTH TRIM CONCAT SUBSTRING NOW DATE EXTRACT DATE_TRUNC`.split(/\s+/),
);
const READS = /^[\s(]*(?:SELECT|WITH)\b/i;
const MAY_WRITE = /;\s*\S|:=|\b(?:UPDATE|DELETE|INTO|FOR\s+(?:SHARE|KEY)|LOCK\s+IN|NEXT\s+VALUE)\b|'\s*\(/i;
const CALL = /(?<![\w$.\u0080-\uffff])([\w$.\u0080-\uffff]+)\s*\(/g;

/** True only for a query that writes and locks nothing. A call of any but the simplest functions counts as a write. */
export function isPlainRead(text: string, lexicon: Lexicon): boolean {
  const code = codeOf(text, lexicon);
  if (!READS.test(code) || MAY_WRITE.test(code)) return false;
  for (const [, name] of code.matchAll(CALL)) if (!HARMLESS_BEFORE_PARENTHESIS.has(name!.toUpperCase())) return false;
  return true;
}
