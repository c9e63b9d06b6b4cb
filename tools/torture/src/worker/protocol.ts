import type { Failure, Invocation } from '../history';
import type { Commands } from './commands';

export interface Request {
  readonly id: number;
  readonly command: keyof Commands;
  readonly args: unknown[];
}

/** The reply with the id 0 says that the process is ready for requests. */
export type Message =
  | { readonly type: 'log'; readonly invocation: Invocation }
  | { readonly type: 'reply'; readonly id: number; readonly error?: Failure };
