import type { Field, Wire } from './wire';

const CHANGES_ROWS = /^(?:INSERT|UPDATE|DELETE|MERGE) /;

/**
 * One round trip, as a custom query of pg's. It keeps rows as the text that came, and lets several protocol messages
 * go out in one packet, neither of which pg's own query can do.
 */
export class Exchange {
  fields: readonly Field[] | undefined;
  rows: unknown[][] = [];
  affectedRows = 0;
  /** The tag of the last statement, such as `UPDATE 1`. */
  tag = '';
  parameterTypes: readonly number[] = [];
  /** How many statements got as far as running. */
  binds = 0;
  /** A portal has more rows to give. */
  suspended = false;
  error: Error | undefined;
  readonly finished: Promise<void>;
  finish!: () => void;

  /** @param prelude How many statements go before the one whose answer is wanted. */
  constructor(
    private readonly write: (wire: Wire) => void,
    private prelude: number,
    private readonly onError: (error: Error) => void,
  ) {
    this.finished = new Promise((resolve) => (this.finish = resolve));
  }

  submit(wire: Wire): void {
    wire.stream.cork();
    try {
      this.write(wire);
    } catch (error) {
      wire.stream.destroy(error as Error);
    }
    wire.stream.uncork();
  }

  handleRowDescription({ fields }: { fields: Field[] }): void {
    if (this.prelude > 0) return;
    this.fields = fields;
    this.rows = [];
  }

  handleDataRow({ fields }: { fields: unknown[] }): void {
    if (this.prelude === 0) this.rows.push(fields);
  }

  handleCommandComplete({ text }: { text: string }): void {
    if (this.prelude > 0) return void this.prelude--;
    this.tag = text;
    if (CHANGES_ROWS.test(text)) this.affectedRows += Number(text.slice(text.lastIndexOf(' ') + 1));
  }

  handlePortalSuspended(): void {
    this.suspended = true;
  }

  handleCopyInResponse(wire: Wire): void {
    wire.sendCopyFail('COPY FROM STDIN needs a client that sends data, such as psql');
  }

  handleError(error: Error): void {
    this.error ??= error;
    this.onError(error);
  }

  // pg requires these. The end is detected on the socket instead, because pg drops a query once it has failed.
  handleReadyForQuery(): void {}
  handleEmptyQuery(): void {}
  handleCopyData(): void {}
}
