import type { Dialect, Effects } from '@tenon/dialect';
import { hasCode, invalidQuery, messageOf, TenonError, unsupported } from '@tenon/errors';

export const transactionClosed = (): TenonError =>
  new TenonError(
    'TRANSACTION_CLOSED',
    'This call belongs to a transaction that has already ended. Await all work before its function returns, or move the call to afterCommit.',
  );

export const transactionAborted = (cause: unknown): TenonError =>
  new TenonError(
    'TRANSACTION_ABORTED',
    `The server has given up this transaction, and nothing in it will be committed. To carry on after an error, run the statement in a nested transaction. The error was: ${messageOf(cause)}`,
    { cause },
  );

export const waitedForTurn = (): TenonError =>
  new TenonError(
    'LOCK_TIMEOUT',
    'This call waits for a nested transaction that is standing still, and that may be waiting for this very call. End the nested transaction first, or make the call inside it.',
  );

export const childStillOpen = (): TenonError =>
  invalidQuery('A nested transaction from begin() is still open. Commit it or roll it back first.');

/** Refuses raw SQL that would end the transaction in which it runs. */
export function checkEffects({ controlsTransaction, commitsImplicitly }: Effects, { capabilities }: Dialect): void {
  if (commitsImplicitly && !capabilities.transactionalDdl) {
    throw unsupported(
      'On this engine the statement would commit the open transaction. Run it outside the transaction.',
    );
  }
  if (controlsTransaction) {
    throw invalidQuery(
      'BEGIN, COMMIT and ROLLBACK cannot be sent inside a transaction. Return or throw, or call commit() or rollback().',
    );
  }
}

export const cannotChangeMode = (): TenonError =>
  invalidQuery(
    "A nested transaction has its outer one's isolation and readOnly. Set them there, or use propagation: 'requiresNew'.",
  );

export const noSecondWriter = (): TenonError =>
  unsupported(
    'This engine has one writer at a time, so a new transaction would wait for ever for the one around it. Nest it, or start it in afterCommit.',
  );

export const noSpareConnection = (max: number): TenonError =>
  new TenonError(
    'POOL_TIMEOUT',
    `This call needs a connection of its own, and the transactions around it hold all that maxConnections allows (${max}). Raise it, or make the call outside them.`,
  );

export function isWorthRetrying(error: unknown): boolean {
  return (
    hasCode(error, 'DEADLOCK', 'SERIALIZATION_FAILURE') ||
    (hasCode(error, 'TRANSACTION_ABORTED') && isWorthRetrying(error.cause))
  );
}
