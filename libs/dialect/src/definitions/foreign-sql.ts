import type { Dialect } from '../base/dialect';
import { dialectOf } from '../engines';
import { meansNow } from '../schema/current-time';
import type { Engine } from '../schema/schema-model';
import { flatTokens, unquoted } from '../text/tokens';

const TODAY = /^(?:current_date|curdate\(\)|date\('now'\)|\('now'::text\)::date)$/i;
const CAST =
  /::(?:character varying|double precision|time(?:stamp)? with(?:out)? time zone|\w+)(?:\([\d,]+\))?(?:\[\])?/g;
const ARRAY_TEST = /(= ANY|<> ALL) \((\()?ARRAY\[([^\]]*)\](\))?\)/g;
const BYTES = /^(?:X'([\da-f]*)'|'\\x([\da-f]*)'::bytea)$/i;
const HELD = /\0(\d+)\0/g;

/**
 * An expression that one engine printed, for another. Quoting, casts and the current time are translated, which covers
 * most defaults and checks. Functions are left as they are, for the server to accept or refuse.
 */
export function translated(sql: string, from: Engine | undefined, dialect: Dialect): string {
  if (!from || from === dialect.engine) return sql;
  if (meansNow(sql)) return 'CURRENT_TIMESTAMP';
  if (TODAY.test(sql)) return 'CURRENT_DATE';
  const bytes = BYTES.exec(sql);
  if (bytes) return dialect.ddl.bytes(bytes[1] ?? bytes[2]!);
  const held: string[] = [];
  let code = '';
  let end = 0;
  const { lexicon } = dialectOf(from).schemaRules;
  for (const token of flatTokens(sql, lexicon)) {
    if (token.start > end) code += ' ';
    end = token.end;
    if (token.kind === 'name') code += `\0${held.push(dialect.quote(unquoted(token))) - 1}\0`;
    else if (token.kind === 'string') {
      const text =
        lexicon.backslashEscapes === 'always' ? unquoted(token).replace(/\\(['\\])/g, '$1') : unquoted(token);
      code = `${code.replace(/\b_(?:utf8\w*|latin1)$/, '')}\0${held.push(dialect.ddl.string(text)) - 1}\0`;
    } else code += token.text;
  }
  return code
    .replace(CAST, '')
    .replace(ARRAY_TEST, (_match, test: string, opener = '', items: string, closer = '') => {
      return `${test === '= ANY' ? 'IN' : 'NOT IN'} (${items})${opener ? '' : (closer as string)}`;
    })
    .replace(/ (!?)~~ /g, (_match, not: string) => (not ? ' NOT LIKE ' : ' LIKE '))
    .replace(HELD, (_match, at: string) => held[Number(at)]!);
}
