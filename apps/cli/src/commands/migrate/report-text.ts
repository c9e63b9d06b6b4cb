import type { MigrationReport } from '@tenon/orm';
import { counted, textTable } from '../../terminal/text-table';

export type FleetAction = 'run' | 'down' | 'baseline' | 'repair';

type Lists = Partial<Record<'applied' | 'reverted' | 'repaired', readonly string[]>>;

const VERBS = {
  run: ['applied', 'would apply'],
  down: ['undid', 'would undo'],
  baseline: ['marked', 'would mark'],
  repair: ['repaired', 'would repair'],
} as const;

const HALTS = {
  canary: 'The canary failed, so no other tenant was touched.',
  failures: 'Too many failed, so the rest were not begun. --max-failures sets the limit.',
  signal: 'The run was stopped.',
};

/** Failures come last, where they are still on the screen after a thousand tenants. */
export function reportText({ tenants, halted }: MigrationReport<never>, action: FleetAction, dryRun: boolean): string {
  const having = (wanted: string): typeof tenants => tenants.filter(({ status }) => status === wanted);
  const [ok, skipped, failed] = [having('ok'), having('skipped'), having('failed')];
  const rows = [...ok, ...skipped, ...failed].map((outcome) => {
    const { id, status, error, applied, reverted, repaired } = outcome as typeof outcome & Lists;
    const names = applied ?? reverted ?? repaired ?? [];
    const did =
      names.length > 0 ? `${VERBS[action][dryRun ? 1 : 0]} ${names.join(', ')}` : status === 'ok' && 'nothing to do';
    return [id ?? 'database', status, [did, error].filter(Boolean).join('; ')];
  });
  const tally = `${counted(tenants.length, tenants[0]?.id === null ? 'database' : 'tenant')}: ${ok.length} ok, ${failed.length} failed, ${skipped.length} skipped.`;
  return [textTable(rows), halted && HALTS[halted], tally, dryRun && 'This was a dry run: nothing has changed.']
    .filter(Boolean)
    .join('\n');
}
