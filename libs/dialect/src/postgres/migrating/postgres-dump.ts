import { quoted, TenonError } from '@tenon/errors';
import type { CleanDump } from '../../base/migration-rules';
import {
  type DumpStatement,
  type Edit,
  edited,
  type Omission,
  omit,
  readDump,
  scriptOf,
} from '../../text/dump-editing';
import type { Lexicon } from '../../text/lexicon';
import { tokensOf } from '../../text/outline';
import { type Token, unquoted } from '../../text/tokens';

const OMISSIONS: readonly Omission[] = [
  [/^(?:SET|RESET|SELECT|DROP|COMMENT ON EXTENSION)\b/],
  [/^ALTER .* (?:OWNER TO \S+|DROP CONSTRAINT (?:IF EXISTS )?\S+|DROP DEFAULT)$/],
  [/^CREATE (?:OR REPLACE )?(?:PROCEDURAL )?LANGUAGE PLPGSQL$/],
  [/^(?:CREATE|ALTER) (?:PUBLICATION|SUBSCRIPTION|EVENT TRIGGER)\b/, 'Replication and event triggers were left out.'],
];
const CREATES =
  /^CREATE (?:OR REPLACE |UNLOGGED |MATERIALIZED |FOREIGN |UNIQUE )*(?:TABLE|VIEW|SEQUENCE|TYPE|DOMAIN|FUNCTION|PROCEDURE|AGGREGATE|COLLATION|STATISTICS|INDEX|TEXT SEARCH \w+) (?:IF NOT EXISTS )?|^ALTER TABLE .*? (?:SEQUENCE NAME|ADD CONSTRAINT) /;

const nameOf = (token: Token): string => (token.kind === 'word' ? token.text.toLowerCase() : unquoted(token));
const isNamed = (token: Token | undefined, name: RegExp): boolean =>
  token !== undefined && token.kind !== 'string' && name.test(nameOf(token));
const refuse = (message: string): TenonError => new TenonError('INVALID_MIGRATION', message);

export function cleanPostgresDump(dump: string, namespace: string | undefined, lexicon: Lexicon): CleanDump {
  if (/^COPY .* FROM stdin;$/m.test(dump)) throw refuse('The dump holds rows. Make it with pg_dump --schema-only.');
  const all = readDump(dump, lexicon);
  const { kept, notes } = omit(all, OMISSIONS);
  const made = kept.flatMap((statement) => objectOf(statement, lexicon) ?? []);
  const schemas = [...new Set(made.flatMap(({ schema }) => schema ?? []))];
  const paths = all.flatMap(({ sql }) => /^SET search_path (?:=|TO) "?([^",\s]+)/i.exec(sql)?.[1] ?? []);
  if (new Set([...schemas, ...paths]).size > 1) {
    const names = [...new Set([...schemas, ...paths])].map(quoted).join(', ');
    throw refuse(`The dump holds the schemas ${names}, and a tenant has one. Choose it with pg_dump --schema NAME.`);
  }
  const own = { schema: namespace ?? schemas[0] ?? paths[0] ?? 'public', names: new Set(made.map(({ name }) => name)) };
  const statements = kept.map(({ sql, outline }) => {
    // An extension is installed once in a database, so it cannot go into each tenant's schema.
    if (outline.startsWith('CREATE EXTENSION ')) return inPublic(sql, own.schema);
    const isRoutine = /^CREATE (?:OR REPLACE )?(?:FUNCTION|PROCEDURE) /.test(outline);
    return unqualified(
      isRoutine ? sql.replace(/^( {4}SET search_path) TO .*$/m, '$1 FROM CURRENT') : sql,
      own,
      lexicon,
    );
  });
  if (kept.some(({ outline }) => /^CREATE POLICY .* TO /.test(outline))) notes.push('Policies still name their roles.');
  // A dump creates functions before the tables that they read, so their bodies cannot be checked yet.
  const settings = ['SET LOCAL check_function_bodies = false'];
  const oldEscapes = all.some(({ outline }) => outline === 'SET STANDARD_CONFORMING_STRINGS = OFF');
  if (oldEscapes && statements.some((sql) => sql.includes('\\')))
    settings.push('SET LOCAL standard_conforming_strings = off');
  return { sql: statements.length === 0 ? '' : scriptOf([...settings, ...statements]), notes };
}

function objectOf({ sql, outline }: DumpStatement, lexicon: Lexicon): { schema?: string; name: string } | undefined {
  const head = CREATES.exec(outline)?.[0];
  if (!head) return undefined;
  const [first, dot, second] = tokensOf(sql, lexicon).slice(head.split(' ').length - 1);
  if (!first) return undefined;
  return dot?.text === '.' && second ? { schema: nameOf(first), name: nameOf(second) } : { name: nameOf(first) };
}

function inPublic(sql: string, schema: string): string {
  return sql.replace(/(?<=WITH SCHEMA )"?([^"\s]+)"?/, (whole, name: string) => (name === schema ? 'public' : whole));
}

/**
 * Removes the schema qualifier from the objects that the dump creates. Any other object is taken to be an extension's.
 */
function unqualified(sql: string, own: { schema: string; names: ReadonlySet<string> }, lexicon: Lexicon): string {
  const tokens = tokensOf(sql, lexicon);
  const edits = tokens.flatMap((token, at): Edit[] => {
    const [dot, next, last] = tokens.slice(at + 1, at + 4);
    if (token.kind === 'string') {
      const mark = /^\$\w*\$/.exec(token.text)?.[0] ?? "'";
      const isCode = mark !== "'" || isNamed(last, /^reg/) || isNamed(tokens[at - 2], /^(?:next|curr|set)val$/);
      const inner = token.text.slice(mark.length, -mark.length);
      return isCode ? [{ ...token, text: mark + unqualified(inner, own, lexicon) + mark }] : [];
    }
    if (dot?.text !== '.' || !next || nameOf(token) !== own.schema || tokens[at - 1]?.text === '.') return [];
    if (own.names.has(nameOf(next))) return [{ start: token.start, end: next.start, text: '' }];
    return own.names.has(own.schema) ? [] : [{ ...token, text: 'public' }];
  });
  return edited(sql, edits);
}
