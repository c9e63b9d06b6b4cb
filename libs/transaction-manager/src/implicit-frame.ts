import type { Lease, Pipeline, Reply, Statement, StatementTrace } from '@tenon/db-adapter';
import { TransactionFrame } from './frames';
import { transactionClosed } from './transaction-errors';

/**
 * A transaction that the ORM opens for its own statements. It knows which is the first and may know which is the last,
 * so where the driver can, BEGIN and COMMIT travel with those: a parent and its children take two round trips, not four.
 */
export class ImplicitFrame extends TransactionFrame {
  /** The statement that triggered the transaction, until BEGIN has been sent. */
  #first: Statement | undefined;

  override run(statement: Statement, watch?: StatementTrace): Promise<Reply> {
    if (!this.begun && !this.parent && canShareRoundTrip(statement)) this.#first = statement;
    return super.run(statement, watch);
  }

  protected override async open(lease: Lease): Promise<void> {
    if (this.#first && lease.pipelines) return;
    this.#first = undefined;
    await super.open(lease);
  }

  protected override async send(lease: Lease, statement: Statement): Promise<Reply> {
    if (this.concluded) throw transactionClosed();
    if (this.#first) return this.#sendFirst(statement);
    const { events } = this.caller.route.server;
    // Listeners must get the statement's result first, and the commit event before COMMIT is sent.
    const hasListeners = events.watchesQueries || events.listeners('commitTransaction').length > 0;
    const endsTransaction = statement.endsTransaction && this.beforeCommit.length === 0;
    if (!endsTransaction || !lease.pipelines || !canShareRoundTrip(statement) || hasListeners)
      return lease.run(statement);
    this.commitSent = true;
    const reply = await lease.run({ ...statement, pipeline: { begins: false, commits: true } });
    this.concluded = true;
    return reply;
  }

  async #sendFirst(statement: Statement): Promise<Reply> {
    this.#first = undefined;
    const { route } = this.caller;
    for (;;) {
      const lease = this.lease!;
      const pipeline: Pipeline = { begins: true, commits: false };
      try {
        return await lease.run({ ...statement, pipeline });
      } catch (error) {
        if (pipeline.began || !lease.wasStale || this.ended) throw error;
      }
      lease.release();
      this.lease = await route.server.lease({ route, purpose: this.purpose, writes: true });
    }
  }
}

/** A cancellation could hit the BEGIN or COMMIT that is sent with the statement, so such a statement goes alone. */
const canShareRoundTrip = ({ raw, signal, timeout }: Statement): boolean =>
  !raw && signal === undefined && timeout === undefined;
