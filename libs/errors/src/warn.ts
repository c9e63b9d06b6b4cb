import { messageOf } from './wording';

/** Emits a process warning, for a failure that has no caller to throw to, or that must not undo finished work. */
export function warn(what: string, cause: unknown): void {
  const warning = new Error(`${what}: ${messageOf(cause)}`, { cause });
  warning.name = 'TenonWarning';
  process.emitWarning(warning);
}
