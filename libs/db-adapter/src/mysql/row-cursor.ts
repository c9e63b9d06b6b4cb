import type { Connection as Client, FieldPacket, Query } from 'mysql2';
import type { Batch, Cursor, ResultColumn } from '../adapter';
import { adjustFields, columnOf } from './column-types';

/** The protocol has no cursors worth the name: the server sends all rows, and this stops reading the socket. */
export class RowCursor implements Cursor {
  readonly ended: Promise<void>;
  #done = false;
  #end!: () => void;
  #columns: readonly ResultColumn[] = [];
  #rows: unknown[][] = [];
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
      if (fields) this.#columns = fields.map(columnOf);
    });
    command.on('result', (row: unknown) => {
      if (this.#discards || !Array.isArray(row) || this.#rows.push(row) < this.#wanted) return;
      client.pause();
      this.#wake?.();
    });
    command.on('error', (error: Error) => this.finish(error));
    command.on('end', () => this.finish());
  }

  /** Waits until `count` rows have come, or all that there are. */
  async fill(count: number): Promise<void> {
    if (!this.#done && this.#rows.length < count) {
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
    const rows = this.#rows.splice(0, count);
    return { columns: this.#columns, rows, done: this.#done && this.#rows.length === 0 };
  }

  /** Takes the remaining rows into memory, to clear the wire for another statement of the same transaction. */
  spill(): Promise<void> {
    this.#wanted = Infinity;
    this.client.resume();
    return this.ended;
  }

  async close(disposable = false): Promise<void> {
    this.#discards = true;
    this.#rows = [];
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
