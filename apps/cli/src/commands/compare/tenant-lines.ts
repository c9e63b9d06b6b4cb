import type { Drift } from '@tenon/orm';
import { printable } from '../../terminal/text-table';

/** Beyond this the ids would bury what is said of them. --json has them all. */
const MAX_NAMED = 20;

export function named(tenants: readonly string[]): string {
  const more = tenants.length > MAX_NAMED ? ` and ${tenants.length - MAX_NAMED} more` : '';
  return printable(tenants.slice(0, MAX_NAMED).join(', ') + more);
}

/** As in "acme, bolt: orders.note is missing". A config without tenants has nobody to name. */
export const saidOf = (tenants: readonly string[], text: string): string =>
  (tenants.length > 0 ? `${named(tenants)}: ` : '') + printable(text);

export const unreadableLines = (unreadable: Drift['unreadable']): string[] =>
  unreadable.map(({ id, error }) => saidOf(id === null ? [] : [id], `cannot be read. ${error}`));
