import {
  type CleanDump,
  LEAVES_TENANT,
  MigrationRules,
  type MigrationStatement,
  type Refusal,
  type StatementRole,
} from '../../base/migration-rules';
import { omit, readDump, scriptOf } from '../../text/dump-editing';

export class SqliteMigrationRules extends MigrationRules {
  readonly variants = ['sqlite'];
  override readonly countOrphans: string | undefined = 'SELECT count(*) FROM pragma_foreign_key_check';
  protected readonly refusals: readonly Refusal[] = [[/^(?:ATTACH|DETACH|VACUUM (?:\S+ )?INTO)\b/, LEAVES_TENANT]];

  lock(): undefined {
    return undefined;
  }

  /** No limit is needed: readers never wait, and a writer that is waiting for the file blocks no one else. */
  limitLockWait(): undefined {
    return undefined;
  }

  recognizes(dump: string): boolean {
    return /\bsqlite(?:_sequence)?\b|\bAUTOINCREMENT\b|^PRAGMA /im.test(dump);
  }

  cleanDump(dump: string): CleanDump {
    const internal = /^(?:PRAGMA|DROP|DELETE|ANALYZE)\b|^CREATE TABLE (?:IF NOT EXISTS )?"?SQLITE_/;
    const { kept, notes } = omit(readDump(dump, this.dialect.lexicon), [[internal]]);
    return { sql: scriptOf(kept.map(({ sql }) => sql)), notes };
  }

  /** With foreign keys on, dropping a table deletes its rows first, and their children with them. */
  override needsForeignKeysOff(statements: readonly MigrationStatement[]): boolean {
    const rebuilds = /^(?:DROP TABLE|ALTER TABLE .* RENAME TO|PRAGMA FOREIGN_KEYS [=(] '?(?:OFF|0|FALSE|NO))\b/;
    return statements.some(({ outline }) => rebuilds.test(outline));
  }

  protected roleOf(outline: string): StatementRole {
    return /^(?:VACUUM|PRAGMA (?:JOURNAL_MODE|SYNCHRONOUS|WAL_CHECKPOINT))\b/.test(outline) ? 'alone' : 'atomic';
  }
}
