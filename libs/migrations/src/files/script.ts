import type { Database } from '@tenon/database';
import type { Dialect, MigrationStatement } from '@tenon/dialect';
import { quoted } from '@tenon/errors';
import { invalidMigration } from '../migration-errors';
import type { Direction } from './file-name';

interface ScriptBase {
  readonly file: string;
  /** It has asked to run without a transaction. */
  readonly optsOut: boolean;
}

export interface SqlScript extends ScriptBase {
  readonly statements: readonly MigrationStatement[];
}

export interface CodeScript extends ScriptBase {
  readonly run: (db: Database) => unknown;
}

/** One direction of one migration, for one engine. */
export type Script = SqlScript | CodeScript;

const OPT_OUT = '-- tenon:no-transaction';
/** How dbmate, goose, sql-migrate and others begin the part of a file that undoes the rest. */
const DOWN_PART = /^[ \t]*--[ \t]*(?:migrate:down\b|\+(?:goose|migrate) down\b|\/\/@undo\b|!downs\b)/im;

export function sqlScript(file: string, text: string, dialect: Dialect): SqlScript {
  const down = /\.down\./i.test(file) ? null : DOWN_PART.exec(text);
  if (down) {
    throw invalidMigration(
      `${file}, line ${text.slice(0, down.index).split('\n').length}: Tenon would run what follows too. Move it to a file that ends in .down.sql.`,
    );
  }
  const directives = [...text.matchAll(/^[ \t]*--[ \t]*tenon:[ \t]*(\S*)/gim)].map(([, word]) => word!.toLowerCase());
  const unknown = directives.find((word) => word !== 'no-transaction');
  if (unknown !== undefined)
    throw invalidMigration(`${file} has the directive ${quoted(unknown)}. The only one is ${OPT_OUT}.`);

  const statements = dialect.migrations.read(text);
  const work = statements.filter(({ role }) => role === 'atomic' || role === 'alone');
  const alone = dialect.capabilities.transactionalDdl ? work.filter(({ role }) => role === 'alone') : [];
  if (alone[0] && directives.length === 0 && alone.length < work.length) {
    throw refused(file, alone[0], `cannot run in a transaction. Give it a file of its own, or add the line ${OPT_OUT}`);
  }
  return { file, statements, optsOut: directives.length > 0 || alone.length > 0 };
}

/** Returns undefined if the module has no `down`. */
export function codeScript(file: string, exported: unknown, direction: Direction): CodeScript | undefined {
  type Exports = Partial<Record<Direction | 'default' | 'transaction', unknown>> | undefined;
  const module = [exported as Exports, (exported as Exports)?.default as Exports].find(
    (each) => typeof each?.up === 'function',
  );
  if (!module) throw invalidMigration(`${file} must export a function up(db).`);
  const { [direction]: run, transaction = true } = module;
  if (typeof transaction !== 'boolean') throw invalidMigration(`In ${file}, transaction must be true or false.`);
  return typeof run === 'function'
    ? { file, optsOut: !transaction, run: (db) => run.call(module, db) as unknown }
    : undefined;
}

/** Throws at the first statement that would reach outside the tenant, or that cannot be run at all. */
export function checkStatements(
  statements: readonly MigrationStatement[],
  namespace: string | undefined,
  file?: string,
): void {
  for (const statement of statements) {
    const { refusal, writesIn = namespace } = statement;
    if (refusal) throw refused(file, statement, refusal);
    if (namespace !== undefined && writesIn !== namespace) {
      throw refused(file, statement, `would write in ${quoted(writesIn!)}, outside the tenant. Leave that name out`);
    }
  }
}

function refused(file: string | undefined, { line, outline }: MigrationStatement, reason: string): Error {
  const start = outline.replace(/^\\ /, '\\').split(' ').slice(0, 2).join(' ');
  return invalidMigration(`${file === undefined ? '' : `${file}, line ${line}: `}${start} ${reason}.`);
}
