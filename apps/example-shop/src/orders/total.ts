import type { OrderLine } from '../models';

/** Adds up in whole cents, which a JavaScript number holds exactly. */
export function totalOf(lines: readonly Pick<OrderLine, 'quantity' | 'unitPrice'>[]): string {
  const cents = lines.reduce((sum, { quantity, unitPrice }) => sum + quantity * Math.round(Number(unitPrice) * 100), 0);
  return (cents / 100).toFixed(2);
}
