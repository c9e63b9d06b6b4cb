import type { Transaction } from '@tenon/database';
import { Fragment, snapshotOf } from '@tenon/dialect';
import { checksumOf } from '../files/checksum';
import type { CodeScript } from '../files/script';
import { invalidMigration } from '../migration-errors';
import type { MigrationConnection } from './migration-connection';
import { type Call, textOf, watchedDatabase } from './watched-database';

/**
 * A call that has taken effect: a digest of all its arguments, a digest of its SQL or table, and the result of
 * `execute`.
 */
type RecordedCall = readonly [call: string, target: string, affectedRows?: number, lastInsertId?: string | null];

/** Stored in the history. */
interface Progress {
  readonly calls: readonly RecordedCall[];
  /** The schema call that was about to be made, and the fingerprint before it. */
  readonly next?: readonly [RecordedCall, string];
}

export const NO_CALLS = JSON.stringify({ calls: [] } satisfies Progress);

/**
 * Lets code be run again on an engine that commits at each change to the schema. What it writes between two such changes
 * is one transaction, which also records the calls; the next run passes over the calls that are on record.
 */
export class CallJournal {
  readonly #recorded: RecordedCall[] = [];
  /** The calls recorded by an earlier run that this run has not reached yet. */
  #toSkip: RecordedCall[] = [];
  #transaction: Transaction | undefined;
  #depth = 0;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly connection: MigrationConnection,
    private readonly version: string,
    private stored: string,
  ) {}

  /** @param finish Records the migration as done, along with its last writes. */
  async run({ run }: CodeScript, interrupted: boolean, finish: () => Promise<void>): Promise<void> {
    const { calls = [], next } = JSON.parse(this.stored) as Partial<Progress>;
    this.#toSkip = [...calls];
    if (next && interrupted && next[1] !== (await this.#fingerprint())) this.#toSkip.push(next[0]);
    if (next) await this.#store();
    try {
      await run(watchedDatabase(this.connection, (call) => this.#inTurn(call)));
      await this.#turn;
      await finish();
      await this.#transaction?.commit();
    } catch (error) {
      await this.#turn;
      if (this.#transaction?.isOpen) await this.#transaction.rollback();
      throw error;
    }
  }

  #inTurn(call: Call): Promise<unknown> {
    if (this.#depth > 0) return this.#make(call);
    const outcome = this.#turn.then(() => this.#make(call));
    this.#turn = outcome.catch(() => undefined);
    return outcome;
  }

  async #make(call: Call): Promise<unknown> {
    if (call.effect === 'none') return call.make();
    if (call.effect === 'transaction') return this.#nested(call);
    const digest = (value: unknown): string => checksumOf(JSON.stringify([call.method, value], stable)).slice(0, 16);
    const key = [digest(call.args), digest(textOf(call.args[0], this.connection))] as const;

    const found = this.#toSkip.findIndex(([each]) => each === key[0]);
    if (found >= 0) {
      for (const passed of this.#toSkip.splice(0, found + 1)) this.#recorded.push(passed);
      return resultOf(this.#recorded.at(-1)!);
    }
    if (call.effect === 'schema') return this.#changeSchema(call, key);
    if (this.#toSkip.some(([, target, rows]) => rows !== undefined && target === key[1])) {
      throw invalidMigration(
        `It calls ${call.method} with other values than in the run that failed, and so could write twice. Make the values the same, or finish by hand and use \`tenon migrate baseline\`.`,
      );
    }
    this.#transaction ??= await this.connection.db.begin();
    const result = await call.make();
    const { affectedRows = 0, lastInsertId = null } = (result ?? {}) as {
      affectedRows?: number;
      lastInsertId?: number | bigint | null;
    };
    this.#recorded.push([...key, affectedRows, lastInsertId === null ? null : String(lastInsertId)]);
    return result;
  }

  async #changeSchema(call: Call, key: RecordedCall): Promise<unknown> {
    // Inside a transaction the database refuses it, with a fitting message.
    if (this.#depth > 0) return call.make();
    await this.#store([key, await this.#fingerprint()]);
    await this.#transaction?.commit();
    this.#transaction = undefined;
    const result = await call.make();
    this.#recorded.push(key);
    await this.#store();
    return result;
  }

  async #nested({ method, make }: Call): Promise<unknown> {
    if (method === 'begin')
      throw invalidMigration('On this engine a migration cannot call begin(). Use db.transaction(fn).');
    this.#transaction ??= await this.connection.db.begin();
    const [made, ahead] = [this.#recorded.length, [...this.#toSkip]];
    this.#depth++;
    try {
      return await make();
    } catch (error) {
      [this.#recorded.length, this.#toSkip] = [made, ahead];
      throw error;
    } finally {
      this.#depth--;
    }
  }

  async #store(next?: Progress['next']): Promise<void> {
    const text = JSON.stringify({ calls: [...this.#recorded, ...this.#toSkip], next });
    await this.connection.history.advance(this.version, this.stored, text);
    this.stored = text;
  }

  async #fingerprint(): Promise<string> {
    // It is stored in the history, so it covers only what every release has put in a fingerprint.
    const { engine, tables, views } = await this.connection.db.schema.snapshot();
    return snapshotOf(engine, { tables, views }).fingerprint;
  }
}

/** Treats every date as "now", which differs from run to run and so must not affect the digest. */
function stable(this: Record<string, unknown>, key: string, value: unknown): unknown {
  if (this[key] instanceof Date) return 'a time';
  return value instanceof Fragment ? value.parts : typeof value === 'bigint' ? String(value) : value;
}

function resultOf([, , affectedRows = 0, id = null]: RecordedCall): unknown {
  return {
    affectedRows,
    lastInsertId: id === null ? null : Number.isSafeInteger(Number(id)) ? Number(id) : BigInt(id),
  };
}
