import type { Connection as Client, FieldPacket, Query } from 'mysql2';
import type { Batch, Cursor } from '../base/adapter';
import { adjustFields, columnOf } from './column-types';

/** Emulates a cursor. The server sends all rows, so this pauses the socket until the reader wants more. */
export class RowCursor implements Cursor {
  readonly ended: Promise<void>;
  #done = false;
  #end!: () => void;
  /** The rows that wait to be read, by result: a procedure may give several, each with its own columns. */
  #results: Batch[] = [];
  #waiting = 0;
  #wanted = 1;
  #error: Error | undefined;
  #discards = false;
  #wake: (() => void) | undefined;

  /** @param abandon Closes the connection, which is the only way not to be sent the rest of the rows. */
  constructor(
    private readonly client: Client,
    command: Query,
    private readonly abandon: () => Promise<void>,
  ) {
    this.ended = new Promise((resolve) => (this.#end = resolve));
    command.on('fields', (fields: FieldPacket[] | undefined) => {
      adjustFields(fields);
      if (fields) this.#results.push({ columns: fields.map(columnOf), rows: [] });
    });
    command.on('result', (row: unknown) => {
      if (this.#discards || !Array.isArray(row)) return;
      this.#results.at(-1)!.rows.push(row);
      if (++this.#waiting < this.#wanted) return;
      client.pause();
      this.#wake?.();
    });
    command.on('error', (error: Error) => this.finish(error));
    command.on('end', () => this.finish());
  }

  /** Waits until `count` rows have come, or all that there are. */
  async fill(count: number): Promise<void> {
    if (!this.#done && this.#waiting < count) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        this.#wanted = count;
        this.client.resume();
      });
    }
    if (this.#error) throw this.#error;
  }

  async read(count: number): Promise<Batch & { done: boolean }> {
    await this.fill(count);
    while (this.#results.length > 1 && this.#results[0]!.rows.length === 0) this.#results.shift();
    const [result] = this.#results;
    const rows = result?.rows.splice(0, count) ?? [];
    this.#waiting -= rows.length;
    return { columns: result?.columns ?? [], rows, done: this.#done && this.#waiting === 0 };
  }

  /** Takes the remaining rows into memory, to clear the wire for another statement of the same transaction. */
  spill(): Promise<void> {
    this.#wanted = Infinity;
    this.client.resume();
    return this.ended;
  }

  async close(disposable = false): Promise<void> {
    this.#discards = true;
    this.#results = [];
    this.#waiting = 0;
    if (!this.#done) await (disposable ? this.abandon() : this.spill());
  }

  finish(error?: Error): void {
    if (this.#done) return;
    this.#done = true;
    this.#error = error;
    this.#wake?.();
    this.#end();
  }
}
