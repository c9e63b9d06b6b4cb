import type { Borrower, Request } from '../adapter';
import type { Wire } from './wire';

/** Settings that a statement needs, each with its value. */
export type BorrowerSettings = readonly (readonly [name: 'search_path' | 'tenon.tenant', value: string])[];

const NONE: BorrowerSettings = [];

export function settingsFor(
  { raw }: Request,
  { namespace, securedTenant }: Borrower,
  searchPath: readonly string[],
): BorrowerSettings {
  const selects = raw && namespace !== undefined;
  if (!selects && securedTenant === undefined) return NONE;
  const path = selects
    ? [namespace, ...searchPath].map((name) => `"${name.replaceAll('"', '""')}"`).join(', ')
    : undefined;
  return [
    ...(path === undefined ? [] : [['search_path', path] as const]),
    ...(securedTenant === undefined ? [] : [['tenon.tenant', securedTenant] as const]),
  ];
}

/** Sets them until the transaction ends, which outside one is when the next statement does. */
export function writeSettings(wire: Wire, settings: BorrowerSettings): void {
  const calls = settings.map(([name], at) => `pg_catalog.set_config('${name}', $${at + 1}, true)`);
  wire.parse({ name: '', text: `SELECT ${calls.join(', ')}` });
  wire.bind({ statement: '', values: settings.map(([, value]) => value) });
  wire.execute();
}

/** The same as text, to go before a script. A script can bind nothing, so the values travel as hex digits. */
export function settingsText(settings: BorrowerSettings, local: boolean): string {
  const literal = (value: string): string =>
    `pg_catalog.convert_from('\\x${Buffer.from(value).toString('hex')}', 'UTF8')`;
  return `SELECT ${settings.map(([name, value]) => `pg_catalog.set_config('${name}', ${literal(value)}, ${local})`).join(', ')};`;
}
