import {
  type CleanDump,
  LEAVES_TENANT,
  MigrationRules,
  type MigrationStatement,
  type Refusal,
  type RunnerLock,
  type StatementRole,
} from '../../base/migration-rules';
import type { MysqlFlavor } from '../syntax/mysql-flavor';
import { cleanMysqlDump } from './mysql-dump';

/** A lock belongs to the whole server, and its name has at most 64 characters. */
const LOCK_NAME = "CONCAT('tenon_', SHA2(DATABASE(), 224))";
const SETTING = /^(?:SET (?!PASSWORD\b|STATEMENT\b|DEFAULT ROLE\b)|PREPARE |DEALLOCATE |SELECT .*(?:\bINTO @|: =))/;
const ATOMIC =
  /^(?:INSERT|REPLACE|UPDATE|DELETE|SELECT|WITH|DO|SAVEPOINT|RELEASE|ROLLBACK|(?:CREATE|DROP) TEMPORARY)\b/;

export class MysqlMigrationRules extends MigrationRules {
  override readonly longText: string = 'LONGTEXT CHARACTER SET utf8mb4';
  override readonly finishesRequests: boolean = true;

  protected readonly refusals: readonly Refusal[] = [
    [/^ALTER (?:DATABASE|SCHEMA) (?!DEFAULT\b|CHARACTER\b|CHARSET\b|COLLATE\b|COMMENT\b)/, LEAVES_TENANT],
    [/^SET (?:.* , )?(?:@ @ )?(?:GLOBAL|PERSIST|PERSIST_ONLY)\b/, LEAVES_TENANT],
    [/^LOCK TABLES?\b/, 'would lock out the history of migrations. Remove it, or dump with --skip-add-locks'],
  ];

  get variants(): readonly string[] {
    return (this.dialect as MysqlFlavor).isMariadb ? ['mariadb', 'mysql'] : ['mysql'];
  }

  lock(): RunnerLock {
    return {
      forTransaction: undefined,
      forSession: `SELECT GET_LOCK(${LOCK_NAME}, 0)`,
      release: `SELECT RELEASE_LOCK(${LOCK_NAME})`,
    };
  }

  limitLockWait(milliseconds: number): string {
    const seconds = Math.ceil(milliseconds / 1000);
    return `SET SESSION lock_wait_timeout = ${seconds}, innodb_lock_wait_timeout = ${seconds}`;
  }

  recognizes(dump: string): boolean {
    return /^-- (?:MySQL|MariaDB) dump|\/\*!\d{5}|\bENGINE ?= ?\w|\bAUTO_INCREMENT\b|^USE /m.test(dump);
  }

  cleanDump(dump: string, namespace?: string): CleanDump {
    return cleanMysqlDump(dump, namespace, this.dialect.lexicon);
  }

  override losesSettings(done: readonly MigrationStatement[], left: readonly MigrationStatement[]): boolean {
    const fleeting = /\b(?:LAST_INSERT_ID|ROW_COUNT|UUID|RAND) \(/;
    const lost = done
      .filter(({ role, outline }) => role === 'setting' && fleeting.test(outline))
      .flatMap(({ outline }) => outline.match(/@ \w+/g) ?? []);
    return left.some(({ outline }) => lost.some((variable) => `${outline} `.includes(`${variable} `)));
  }

  protected roleOf(outline: string): StatementRole {
    return SETTING.test(outline) ? 'setting' : ATOMIC.test(outline) ? 'atomic' : 'alone';
  }

  protected override ignores(outline: string): boolean {
    return /^(?:\\ - ENABLE THE SANDBOX|SET (?:@ \w+ = @ @ AUTOCOMMIT , )?(?:SESSION |@ @ )?AUTOCOMMIT = [^,]*$)/.test(
      outline,
    );
  }
}
