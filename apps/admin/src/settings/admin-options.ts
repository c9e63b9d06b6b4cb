import type { CanActivate, Type } from '@nestjs/common';
import { flag, readOptions } from '@tenon/db-adapter';
import { invalidConfig } from '@tenon/errors';
import { z } from 'zod';

export interface TenonAdminOptions {
  /** Where it is mounted. `tenon` by default. */
  path?: string | undefined;
  /** Decides who may use the API, in place of tokens. */
  guard?: Type<CanActivate> | undefined;
  token?: string | undefined;
  /** Can look at everything and change nothing. */
  readOnlyToken?: string | undefined;
  /** Nobody can change anything. */
  readOnly?: boolean | undefined;
  /** Text for a banner on every page. */
  notice?: string | undefined;
  /** Labels to show beside tenants, by id, and beside profiles, by name. */
  notes?: { tenants?: Record<string, string>; profiles?: Record<string, string> } | undefined;
  /** @internal The built UI, if not the package's own. */
  pagesFolder?: string | undefined;
}

const TOKEN = 'must be text of visible ASCII characters, with no space';
const token = z
  .string(TOKEN)
  .regex(/^[!-~]+$/, TOKEN)
  .optional();
const labels = z
  .record(z.string(), z.string('must be text'))
  .default({})
  .transform((notes) => new Map(Object.entries(notes)));

const OPTIONS = z.object({
  path: z
    .string('must be text')
    .regex(/^[\w./~-]*$/, 'must be a path such as internal/tenon')
    .default('tenon'),
  guard: z.custom<Type<CanActivate>>((value) => typeof value === 'function', 'must be the class of a guard').optional(),
  token,
  readOnlyToken: token,
  readOnly: flag.default(false),
  notice: z.string('must be text').optional(),
  notes: z.strictObject({ tenants: labels, profiles: labels }).prefault({}),
  pagesFolder: z.string().optional(),
});

export type AdminSettings = z.output<typeof OPTIONS>;

export function readAdminOptions(options: TenonAdminOptions): AdminSettings {
  const settings = readOptions(OPTIONS, options, 'the admin');
  const { guard, token, readOnlyToken } = settings;
  if ((guard === undefined) === ((token ?? readOnlyToken) === undefined))
    throw invalidConfig('The admin needs either a guard or a token, and not both, to know who may use it.');
  if (token !== undefined && token === readOnlyToken)
    throw invalidConfig("The admin's read-only token is the same as its token. Give it another.");
  return settings;
}
