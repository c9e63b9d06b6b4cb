import type { MigrationStatement } from '@tenon/dialect';
import { messageOf, TenonError } from '@tenon/errors';
import { checksumOf } from '../files/checksum';
import type { SqlScript } from '../files/script';
import { failedAt, invalidMigration, LockedByOtherRun } from '../migration-errors';
import type { MigrationConnection } from './migration-connection';

/** Stored in the history. The checksum covers only what has run, so that what failed can be mended. */
interface Progress {
  readonly statements: number;
  readonly checksum: string;
}

export const NO_STATEMENTS = JSON.stringify({ statements: 0, checksum: '' } satisfies Progress);

/** Runs a file's statements, but for its own BEGIN and COMMIT. `suffix` goes in the same request as each. */
export async function runStatements(
  { db, allTenants }: MigrationConnection,
  file: string,
  statements: readonly MigrationStatement[],
  suffix = '',
): Promise<void> {
  for (const statement of statements) {
    const { sql, line, role } = statement;
    if (role === 'begin' || role === 'commit') continue;
    await allTenants
      .run([statement], () => db.execute(sql + suffix))
      .catch((error: unknown) => {
        throw failedAt(`${file}, line ${line}`, suffix ? withoutSuffix(error) : error);
      });
  }
}

/** A syntax error quotes the text that follows it. */
function withoutSuffix(error: unknown): unknown {
  if (!(error instanceof TenonError)) return error;
  return new TenonError(error.code, messageOf(error).replace(/;\nUPDATE .*(?=' at line)/s, ''), { cause: error.cause });
}

/** Runs a file that cannot be one transaction, and records each step so that the next run can go on from there. */
export class SqlSteps {
  /** At index n, the progress that the history holds after n statements have run. */
  readonly #marks = [NO_STATEMENTS];

  constructor(
    private readonly connection: MigrationConnection,
    private readonly script: SqlScript,
    private readonly version: string,
  ) {
    let checksum = '';
    for (const [at, { sql }] of script.statements.entries()) {
      checksum = checksumOf(checksum + sql);
      this.#marks.push(JSON.stringify({ statements: at + 1, checksum } satisfies Progress));
    }
  }

  /**
   * @param interrupted The last run ended without recording an error, so the statement after `progress` may have run.
   */
  async run(progress: string, interrupted: boolean): Promise<void> {
    const { connection, script } = this;
    const { file, statements } = script;
    const start = this.#placeOf(progress);
    const done = statements.slice(0, start);
    if (connection.rules.losesSettings(done, statements.slice(start))) {
      throw invalidMigration(
        `${file} cannot go on: it needs a variable that was lost with the last run. Set it again in the statements that are left, under another name.`,
      );
    }
    await runStatements(
      connection,
      file,
      done.filter(({ role }) => role === 'setting'),
    );

    for (let [at, recorded] = [start, start]; at < statements.length;) {
      const end = this.#endOfStep(at);
      const step = statements.slice(at, end);
      const first = step[0]!;
      if (first.role === 'setting') await runStatements(connection, file, step);
      else {
        if (first.role === 'alone') await this.#runAlone(first, recorded, end, interrupted && recorded === start);
        else
          await connection.transaction(() =>
            this.#advance(recorded, end).then(() => runStatements(connection, file, step)),
          );
        recorded = end;
      }
      at = end;
    }
  }

  #placeOf(progress: string): number {
    const place = this.#marks.indexOf(progress);
    if (place >= 0) return place;
    throw invalidMigration(
      `${this.script.file} has changed in the part that had already run. Put that part back as it was; or undo it by hand, and run \`tenon migrate repair --restart\`.`,
    );
  }

  /**
   * Groups adjacent statements into one transaction. In a file that opts out, only those inside its own BEGIN are
   * grouped.
   */
  #endOfStep(start: number): number {
    const { statements, optsOut } = this.script;
    const { role } = statements[start]!;
    if (role === 'setting' || role === 'alone' || (optsOut && role !== 'begin')) return start + 1;
    for (let at = start + 1; at < statements.length; at++) {
      if (statements[at]!.role === 'alone') return at;
      if (statements[at]!.role === 'commit' && optsOut) return at + 1;
    }
    return statements.length;
  }

  async #runAlone(statement: MigrationStatement, from: number, to: number, mayHaveRun: boolean): Promise<void> {
    const { connection, script, version } = this;
    const { db, rules, history } = connection;
    if (rules.finishesRequests) {
      return runStatements(
        connection,
        script.file,
        [statement],
        `;\n${history.advanceText(version, this.#marks[to]!)}`,
      );
    }
    const remains = rules.remainsOf(statement);
    const whole = remains && (await db.fetchColumn<boolean>(remains.query));
    if (whole === false) await db.execute(remains!.remove);
    if (!(whole && mayHaveRun)) await runStatements(connection, script.file, [statement]);
    await this.#advance(from, to);
  }

  async #advance(from: number, to: number): Promise<void> {
    if (!(await this.connection.history.advance(this.version, this.#marks[from]!, this.#marks[to]!)))
      throw new LockedByOtherRun();
  }
}
