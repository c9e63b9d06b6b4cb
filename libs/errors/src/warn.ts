import { messageOf } from './wording';

/** Reports a failure that has no caller to reject, or that must not undo work which already succeeded. */
export function warn(what: string, cause: unknown): void {
  const warning = new Error(`${what}: ${messageOf(cause)}`, { cause });
  warning.name = 'TenonWarning';
  process.emitWarning(warning);
}
