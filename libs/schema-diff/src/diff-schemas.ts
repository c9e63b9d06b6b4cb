import type { Dialect, SchemaRules, SchemaSnapshot, Surroundings } from '@tenon/dialect';
import { unsupported } from '@tenon/errors';
import type { Pair } from './compare-schemas';
import { SchemaRewrite } from './schema-rewrite';
import type { DiffStatement } from './script-writer';
import { withoutLosses } from './without-losses';

export interface SchemaDiff {
  /** The statements in order. They name no schema, so they can run for any tenant. */
  readonly statements: readonly DiffStatement[];
  /** The changes that were left out because they can lose data, and `allowDataLoss` was not set. */
  readonly leftOut: readonly string[];
  /** The differences that the statements cannot remove. */
  readonly unexpressed: readonly string[];
}

export interface DiffOptions {
  readonly allowDataLoss?: boolean | undefined;
}

/**
 * The DDL that turns `from` into `to`.
 * @param dialect The dialect of the database that `from` describes. `surroundings` must come from that database too.
 */
export function diffSchemas(
  { from, to }: Pair<SchemaSnapshot>,
  dialect: Dialect,
  surroundings: Surroundings,
  { allowDataLoss = false }: DiffOptions = {},
): SchemaDiff {
  if (from.engine !== to.engine) {
    throw unsupported(
      `A schema on ${from.engine} cannot be turned into one on ${to.engine}. Choose two of one engine.`,
    );
  }
  const { target, losses } = allowDataLoss ? { target: to, losses: [] } : withoutLosses(from, to);
  const { statements, unexpressed } = new SchemaRewrite({ from, to: target }, dialect, surroundings).write();
  return {
    statements,
    leftOut: losses,
    unexpressed: [...unexpressed, ...missingSequences(target, surroundings, dialect.schemaRules)],
  };
}

/**
 * Lists the defaults whose sequence does not exist. A snapshot does not describe sequences, so the diff cannot create
 * them.
 */
function missingSequences({ tables }: SchemaSnapshot, { objects }: Surroundings, rules: SchemaRules): string[] {
  return tables.flatMap((table) =>
    table.columns.flatMap(({ name, default: given }) => {
      const sql = typeof given === 'object' ? given?.expression : undefined;
      const sequence = rules.sequenceIn(sql ?? '');
      if (sequence === undefined || objects.has(sequence.toLowerCase())) return [];
      return `${table.name}.${name} needs the sequence ${sequence}, which is missing`;
    }),
  );
}

/** The diff as a SQL script. Warnings, and changes that have no statement, appear as comments. */
export function diffScript({ statements, leftOut, unexpressed }: SchemaDiff): string {
  const comments = (label: string, lines: readonly string[]): string =>
    lines.map((line) => `-- ${label}: ${line.replace(/\p{Cc}/gu, ' ')}\n`).join('');
  const body = statements.map(({ sql, losses }) => {
    // A view's query may end in a comment.
    const end = /--[^\n]*$/.test(sql) ? '\n;' : ';';
    return `${comments('CAN LOSE DATA', losses)}${sql}${end}\n`;
  });
  const notes = comments('Left out, as it can lose data', leftOut) + comments('To be done by hand', unexpressed);
  return [body.join(''), notes].filter(Boolean).join('\n');
}
