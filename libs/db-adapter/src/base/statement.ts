import type { Request } from './adapter';

export interface Cancellation {
  /** Milliseconds that the statement may run. */
  timeout?: number | undefined;
  signal?: AbortSignal | undefined;
}

export interface ReadingOptions extends Cancellation {
  /** Reads from the primary, though the server has replicas. */
  primary?: boolean | undefined;
}

export interface Statement extends Request, Readonly<ReadingOptions> {
  /** False only if it certainly writes and locks nothing: it may then be sent again, or to a replica. */
  readonly writes: boolean;
  /** It is the last thing that can fail in its implicit transaction, so COMMIT may be sent along with it. */
  readonly endsTransaction?: boolean | undefined;
  readonly source?: 'introspection' | undefined;
}
