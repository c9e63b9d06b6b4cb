import { outlineOf, tokensOf } from '../text/outline';
import { type ScriptStatement, splitScript } from '../text/split-script';
import { keywordOf, unquoted } from '../text/tokens';
import type { Dialect } from './dialect';

/**
 * How the runner must treat a statement: as the start or end of the file's own transaction, a setting that lives
 * as long as the connection, one that cannot be part of a transaction, or one that can.
 */
export type StatementRole = 'begin' | 'commit' | 'setting' | 'alone' | 'atomic';

export interface MigrationStatement extends ScriptStatement {
  readonly role: StatementRole;
  /** Why no migration may hold it. */
  readonly refusal: string | undefined;
  /** The schema or database in which it says that it writes. */
  readonly writesIn: string | undefined;
  readonly outline: string;
}

/** Queries that answer at once, with a true value if the lock is now held. It ends with its connection at the latest. */
export interface RunnerLock {
  readonly forTransaction: string | undefined;
  readonly forSession: string;
  readonly release: string;
}

/**
 * What a failed non-atomic statement may have left behind. `query` gives no row if nothing, or else whether it is
 * complete.
 */
export interface Remains {
  readonly query: string;
  readonly remove: string;
}

export interface CleanDump {
  readonly sql: string;
  /** What was left out or changed that its author may miss. */
  readonly notes: readonly string[];
}

export type Refusal = readonly [pattern: RegExp, reason: string];

export const LEAVES_TENANT =
  'would reach outside the tenant. Remove it: a migration runs in the database and schema of each tenant in turn';

const REFUSALS: readonly Refusal[] = [
  [
    /[\u00a0\u200b\u202f\u3000\ufeff]/,
    'holds a no-break or invisible space, which would become part of a name. Type a plain one',
  ],
  [/^(?:USE|\\ (?:C|CONNECT|U))\b/, LEAVES_TENANT],
  [/^(?:CREATE (?:OR REPLACE )?|DROP )(?:DATABASE|SCHEMA)\b/, LEAVES_TENANT],
  [/^(?:\\|\. |SOURCE\b)/, 'is a command for a command-line client, which the server does not know. Remove it'],
  [
    /^(?:ROLLBACK|ABORT)\b(?! (?:WORK |TRANSACTION )?TO\b)/,
    'would undo a migration that then counts as applied. Remove it',
  ],
];
const BEGINS = /^(?:BEGIN\b(?! NOT ATOMIC)|START TRANSACTION\b)/;
const COMMITS = /^(?:COMMIT|END)\b/;
const WRITES = /^(?:CREATE|ALTER|DROP|INSERT|REPLACE|UPDATE|DELETE|TRUNCATE|RENAME)$/;
/** The words that can come between a statement's verb and the name of what it writes to. */
const BEFORE_TARGET =
  /^(?:OR|REPLACE|UNIQUE|UNLOGGED|MATERIALIZED|TABLE|VIEW|INDEX|SEQUENCE|TYPE|DOMAIN|FUNCTION|PROCEDURE|TRIGGER|CONCURRENTLY|IF|NOT|EXISTS|ONLY|IGNORE|INTO|FROM|ON)$/;

/** How one engine's migrations are read, kept apart and bounded. */
export abstract class MigrationRules {
  /** What marks a file as this engine's, as in `001_start.NAME.sql`. The best fit comes first. */
  abstract readonly variants: readonly string[];
  /** The type of a column for text of any length. */
  readonly longText: string = 'TEXT';
  /** A statement and the ones after it in the same request all run, whether or not the client lives to see it. */
  readonly finishesRequests: boolean = false;
  /** Counts the rows whose foreign key points to no row, where migrations run with those keys off. */
  readonly countOrphans: string | undefined = undefined;
  protected abstract readonly refusals: readonly Refusal[];

  constructor(protected readonly dialect: Dialect) {}

  /** `undefined` on an engine where a writing transaction already excludes all others. */
  abstract lock(namespace: string | undefined): RunnerLock | undefined;

  /** Bounds the wait for a table that others are using, during which they would queue behind the migration. */
  abstract limitLockWait(milliseconds: number, within: 'transaction' | 'session'): string | undefined;

  /** Whether this engine's tools wrote the dump. */
  abstract recognizes(dump: string): boolean;

  /** @param namespace The schema or database that the dump is of, if it does not say. */
  abstract cleanDump(dump: string, namespace?: string): CleanDump;

  protected abstract roleOf(outline: string, sql: string): StatementRole;

  read(script: string): MigrationStatement[] {
    const { lexicon } = this.dialect;
    return splitScript(script, lexicon).flatMap(({ sql, line }) => {
      const outline = outlineOf(sql, lexicon);
      if (this.ignores(outline)) return [];
      const role = BEGINS.test(outline) ? 'begin' : COMMITS.test(outline) ? 'commit' : this.roleOf(outline, sql);
      return [{ sql, line, outline, role, refusal: this.refusalOf(outline, sql), writesIn: this.#writesIn(sql) }];
    });
  }

  remainsOf(_statement: MigrationStatement): Remains | undefined {
    return undefined;
  }

  /** Whether a setting among `done` would get another value if it were run again, and `left` relies on it. */
  losesSettings(_done: readonly MigrationStatement[], _left: readonly MigrationStatement[]): boolean {
    return false;
  }

  /** Whether these would do harm with foreign keys on, as rebuilding a table does. */
  needsForeignKeysOff(_statements: readonly MigrationStatement[]): boolean {
    return false;
  }

  /** Whether a statement is only for a client program, or does something that the runner does itself. */
  protected ignores(_outline: string): boolean {
    return false;
  }

  protected refusalOf(outline: string, _sql: string): string | undefined {
    return [...this.refusals, ...REFUSALS].find(([pattern]) => pattern.test(outline))?.[1];
  }

  /** The name as the catalog has it. */
  protected storedName(bareWord: string): string {
    return bareWord;
  }

  #writesIn(sql: string): string | undefined {
    const tokens = tokensOf(sql.slice(0, 1000), this.dialect.lexicon);
    if (!WRITES.test(keywordOf(tokens[0]))) return undefined;
    let at = 1;
    // The name of an index comes before that of its table.
    while (BEFORE_TARGET.test(keywordOf(tokens[at])) || keywordOf(tokens[at + 1]) === 'ON') at++;
    const target = tokens[at];
    if (!target || tokens[at + 1]?.text !== '.' || /^(?:PG_)?TEMP$/.test(keywordOf(target))) return undefined;
    return target.kind === 'word' ? this.storedName(target.text) : unquoted(target);
  }
}
