import { invalidConfig, quoted } from '@tenon/errors';
import type { Settings } from './options';

export type DriverOptions = Settings['driverOptions'];

/** For each option, a function that says why a value cannot be used, or gives false if it can. */
export type OptionRules = Readonly<Record<string, (value: unknown) => string | false>>;

export const USE_DBNAME = "it would send every tenant to one database. Use Tenon's own `url` or `dbname`";

/**
 * Throws INVALID_CONFIG for a driver's option that breaks its rule.
 * @param urlOption Check the query string of the URL in this option, in place of the options themselves.
 */
export function checkOptionRules(
  rules: OptionRules,
  { driverOptions, dbname }: Settings,
  owner: string,
  urlOption?: string,
): void {
  const options = urlOption ? queryOf(driverOptions[urlOption]) : driverOptions;
  const where = urlOption ? ` in ${urlOption}` : '';
  for (const [name, rule] of Object.entries(rules)) {
    const value = options[name];
    if (value === undefined || value === null || (name === 'database' && value === (dbname ?? value))) continue;
    const reason = rule(value);
    if (reason) throw invalidConfig(`${owner} cannot take the driver's option ${quoted(name)}${where}: ${reason}.`);
  }
}

function queryOf(url: unknown): DriverOptions {
  const query = typeof url === 'string' ? /\?([^#]*)/.exec(url)?.[1] : undefined;
  return Object.fromEntries(new URLSearchParams(query));
}
