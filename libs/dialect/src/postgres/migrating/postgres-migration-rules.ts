import { createHash } from 'node:crypto';
import {
  type CleanDump,
  LEAVES_TENANT,
  MigrationRules,
  type MigrationStatement,
  type Refusal,
  type Remains,
  type RunnerLock,
  type StatementRole,
} from '../../base/migration-rules';
import { outlineOf, tokensOf } from '../../text/outline';
import { keywordOf } from '../../text/tokens';
import { cleanPostgresDump } from './postgres-dump';

const SETS_PATH = String.raw`(?:SET (?:LOCAL |SESSION )?|RESET )"?SEARCH_PATH\b`;
const CALLS_SET_CONFIG = String.raw`\bSET_CONFIG \( 'SEARCH_PATH'`;
const LEAVES_IN_BLOCK = new RegExp(
  String.raw`(?:;|\b(?:BEGIN|THEN|ELSE|LOOP)) (?:${SETS_PATH}|(?:CREATE|DROP) SCHEMA\b)|${CALLS_SET_CONFIG}`,
);
const REFUSES_TRANSACTION =
  /^(?:(?:CREATE (?:UNIQUE )?|DROP )INDEX CONCURRENTLY|(?:REINDEX|ALTER TABLE .* DETACH PARTITION) .*\bCONCURRENTLY|VACUUM)\b/;

export class PostgresMigrationRules extends MigrationRules {
  readonly variants = ['postgres', 'postgresql'];

  protected readonly refusals: readonly Refusal[] = [
    [new RegExp(String.raw`^(?:ALTER (?:ROLE|USER) .*)?${SETS_PATH}|${CALLS_SET_CONFIG}`), LEAVES_TENANT],
    [/^(?:SET (?:LOCAL |SESSION )?SCHEMA|ALTER (?:DATABASE|SCHEMA|SYSTEM)|ALTER .* SET SCHEMA(?! =))\b/, LEAVES_TENANT],
    [/^(?:RESET|DISCARD) ALL\b/, LEAVES_TENANT],
    [
      /^COPY .* FROM STDIN\b/,
      'reads rows in a form that only psql can send. Use INSERT, as pg_dump --inserts writes it',
    ],
  ];

  // A transaction-level lock is safe behind PgBouncer, and it also conflicts with a session-level lock on the same key.
  lock(namespace: string | undefined): RunnerLock {
    const key = createHash('sha256')
      .update(`tenon_migrations ${namespace ?? 'public'}`)
      .digest()
      .readBigInt64BE();
    const call = (name: string): string => `SELECT pg_catalog.${name}(${key})`;
    return {
      forTransaction: call('pg_try_advisory_xact_lock'),
      forSession: call('pg_try_advisory_lock'),
      release: call('pg_advisory_unlock'),
    };
  }

  limitLockWait(milliseconds: number, within: 'transaction' | 'session'): string {
    return `SET ${within === 'transaction' ? 'LOCAL ' : ''}lock_timeout = ${milliseconds}`;
  }

  recognizes(dump: string): boolean {
    return /^-- PostgreSQL database dump|^SET (?:search_path|client_encoding)\b|\bOWNER TO\b|^\\c(?:onnect)? /m.test(
      dump,
    );
  }

  cleanDump(dump: string, namespace?: string): CleanDump {
    return cleanPostgresDump(dump, namespace, this.dialect.lexicon);
  }

  /** A failed concurrent build leaves an invalid index behind, and IF NOT EXISTS would then skip building it again. */
  override remainsOf({ sql, outline }: MigrationStatement): Remains | undefined {
    if (!/^CREATE (?:UNIQUE )?INDEX CONCURRENTLY (?!ON\b)/.test(outline)) return undefined;
    const tokens = tokensOf(sql, this.dialect.lexicon);
    const name = tokens[tokens.findIndex((token) => keywordOf(token) === 'ON') - 1]?.text ?? '';
    const found = `pg_catalog.to_regclass(pg_catalog.quote_ident(current_schema()) || '.' || ${this.dialect.ddl.string(name)})`;
    return {
      query: `SELECT indisvalid FROM pg_catalog.pg_index WHERE indexrelid = ${found}`,
      remove: `DROP INDEX CONCURRENTLY ${name}`,
    };
  }

  protected roleOf(outline: string, sql: string): StatementRole {
    if (/^(?:SET|RESET) (?!LOCAL\b|CONSTRAINTS\b)/.test(outline)) return 'setting';
    return REFUSES_TRANSACTION.test(outline) || /; COMMIT ;/.test(this.#blockOf(outline, sql)) ? 'alone' : 'atomic';
  }

  protected override ignores(outline: string): boolean {
    return /^\\ (?:UN)?RESTRICT\b/.test(outline);
  }

  protected override refusalOf(outline: string, sql: string): string | undefined {
    return LEAVES_IN_BLOCK.test(this.#blockOf(outline, sql)) ? LEAVES_TENANT : super.refusalOf(outline, sql);
  }

  protected override storedName(bareWord: string): string {
    return bareWord.toLowerCase();
  }

  /** The outline of the code that a DO statement runs. */
  #blockOf(outline: string, sql: string): string {
    const body = outline.startsWith('DO ') ? /(\$\w*\$)(.*)\1/s.exec(sql)?.[2] : undefined;
    return body === undefined ? '' : outlineOf(body, this.dialect.lexicon);
  }
}
