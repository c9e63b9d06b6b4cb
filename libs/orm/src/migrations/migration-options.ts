import { readOptions, text, wholeNumber } from '@tenon/db-adapter';
import { z } from 'zod';

export interface MigrationStatusOptions {
  /** Only these, and not all. */
  tenants?: readonly string[] | undefined;
}

export interface FleetOptions extends MigrationStatusOptions {
  /** Checks and reports what would be done, and changes nothing. */
  dryRun?: boolean | undefined;
  /** The tenant that goes first and alone, if not the first of all. `false` has none. */
  canary?: string | false | undefined;
  /** Tenants at once on each server. 4 by default. */
  concurrency?: number | undefined;
  /** Once this many have failed, no more are begun. 10 by default. */
  maxFailures?: number | undefined;
  /** Milliseconds for which a statement waits for a table that is in use. 3,000 by default. */
  lockTimeout?: number | undefined;
  /** Milliseconds for which to wait for another run on the same tenant. 60,000 by default. */
  waitTimeout?: number | undefined;
  /** Lets the tenants that have begun finish, and skips the rest. */
  signal?: AbortSignal | undefined;
  onProgress?: ((done: number, total: number) => void) | undefined;
}

export interface MigrateOptions extends FleetOptions {
  /** The number or name of the migration to end at. */
  to?: string | number | undefined;
}

export interface RepairOptions extends FleetOptions {
  /** Also forgets how far an unfinished migration had got, once that part has been undone by hand. */
  restart?: boolean | undefined;
}

export type Action = 'run' | 'down' | 'baseline' | 'repair';

const yesOrNo = z.boolean('must be true or false').default(false);

const STATUS = z.object({ tenants: z.array(z.string('must be an id'), 'must be a list of ids').optional() });

const ALL = STATUS.extend({
  dryRun: yesOrNo,
  canary: z.union([z.string(), z.literal(false)], "must be a tenant's id or false").optional(),
  concurrency: wholeNumber(1, 1000).default(4),
  maxFailures: wholeNumber(1).default(10),
  lockTimeout: wholeNumber(1).default(3000),
  waitTimeout: wholeNumber(0).default(60_000),
  signal: z.custom<AbortSignal>((value) => value instanceof AbortSignal, 'must be an AbortSignal').optional(),
  onProgress: z
    .custom<FleetOptions['onProgress']>((value) => typeof value === 'function', 'must be a function')
    .optional(),
  to: text.optional(),
  restart: yesOrNo,
});

export type FleetSettings = z.output<typeof ALL>;

export const readStatusOptions = (options: MigrationStatusOptions): MigrationStatusOptions =>
  readOptions(STATUS, options, 'migrations.status');

export function readFleetOptions(action: Action, options: MigrateOptions | RepairOptions): FleetSettings {
  const schema = action === 'repair' ? ALL.omit({ to: true }) : ALL.omit({ restart: true });
  return { restart: false, ...readOptions(schema, options, `migrations.${action}`) };
}
