import { quoted, TenonError } from '@tenon/errors';
import type { CleanDump } from '../../base/migration-rules';
import { type DumpStatement, type Edit, edited, type Omission, omit, readDump } from '../../text/dump-editing';
import type { Lexicon } from '../../text/lexicon';
import { tokensOf } from '../../text/outline';
import { keywordOf, type Token, unquoted } from '../../text/tokens';

// A routine keeps the sql_mode that it was made under, so that setting stays.
const OMISSIONS: readonly Omission[] = [
  [/^SET (?!.*\bSQL_MODE\b)/],
  [/^(?:(?:UN)?LOCK TABLES|ALTER TABLE \S+ (?:EN|DIS)ABLE KEYS)\b/],
];
const NAMES_OBJECT =
  /^(?:CREATE|DROP) (?:.*? )??(?:TABLE|VIEW|FUNCTION|PROCEDURE|TRIGGER|EVENT|SEQUENCE) (?:IF (?:NOT )?EXISTS )?/;

export function cleanMysqlDump(dump: string, namespace: string | undefined, lexicon: Lexicon): CleanDump {
  const all = readDump(dump, lexicon);
  const used = all
    .filter(({ outline }) => outline.startsWith('USE '))
    .map(({ sql }) => unquoted(tokensOf(sql, lexicon)[1]!));
  if (new Set(used).size > 1) {
    const names = [...new Set(used)].map(quoted).join(', ');
    throw new TenonError(
      'INVALID_MIGRATION',
      `The dump holds the databases ${names}, and a tenant has one. Dump that one alone.`,
    );
  }
  const database = namespace ?? used[0] ?? /^-- Host: .*\bDatabase: (.+)$/m.exec(dump)?.[1]?.trim();
  const { kept, notes } = omit(all, OMISSIONS);

  // A DROP is kept only if the dump created that object earlier, as it does with a view's placeholder. Any other DROP
  // would destroy the data of a tenant that already has the table.
  const made = new Set<string>();
  const statements = kept.filter((statement) => {
    const name = objectOf(statement, lexicon);
    if (statement.outline.startsWith('DROP ')) return name !== undefined && made.has(name);
    if (name !== undefined) made.add(name);
    return true;
  });
  if (made.size === 0) return { sql: '', notes };
  const texts = statements.map(({ sql }) => {
    const tokens = tokensOf(sql, lexicon);
    const text = edited(
      sql,
      tokens.flatMap((_token, at) => ownPartAt(tokens, at, database, made) ?? []),
    );
    return text.includes(';') ? `DELIMITER ;;\n${text} ;;\nDELIMITER ;\n` : `${text};\n`;
  });
  // A dump creates its tables in order of name, so a foreign key may come before the table that it refers to.
  return { sql: ['SET FOREIGN_KEY_CHECKS = 0;\n', ...texts].join('\n'), notes };
}

function objectOf({ sql, outline }: DumpStatement, lexicon: Lexicon): string | undefined {
  const head = NAMES_OBJECT.exec(outline)?.[0];
  if (!head) return undefined;
  const [first, dot, second] = tokensOf(sql, lexicon).slice(head.split(' ').length - 1);
  const name = dot?.text === '.' ? second : first;
  return name && unquoted(name);
}

/** The edit that removes a detail of the dumped server: a DEFINER, an AUTO_INCREMENT counter or the database's name. */
function ownPartAt(
  tokens: readonly Token[],
  at: number,
  database: string | undefined,
  made: ReadonlySet<string>,
): Edit | undefined {
  const [token, second, third, fourth] = tokens.slice(at, at + 4) as [Token, ...Token[]];
  const through = (last: Token | undefined): Edit | undefined =>
    last && { start: token.start, end: last.end, text: '' };
  if (!third) return undefined;
  if (second!.text === '=' && keywordOf(token) === 'AUTO_INCREMENT') return through(third);
  if (second!.text === '=' && keywordOf(token) === 'DEFINER' && at < 8) {
    return through(fourth?.text === '@' || fourth?.text === '(' ? tokens[at + 4] : third);
  }
  const qualifies = second!.text === '.' && token.kind !== 'string' && tokens[at - 1]?.text !== '.';
  return qualifies && unquoted(token) === database && made.has(unquoted(third)) ? through(second) : undefined;
}
