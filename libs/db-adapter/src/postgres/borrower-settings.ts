import type { Borrower, Request } from '../base/adapter';
import type { Wire } from './wire';

/** Whether a value replaces the setting, or goes before or after the connection's own search path. */
type Position = 'instead' | 'before' | 'after';

type Setting = readonly [name: 'search_path' | 'tenon.tenant', value: string, position: Position];

/** Settings that a statement needs, each with its value. */
export type BorrowerSettings = readonly Setting[];

const NONE: BorrowerSettings = [];
const READS_OR_WRITES_ROWS = /^[\s(]*(?:SELECT|WITH|INSERT|UPDATE|DELETE|MERGE)\b/i;
const DEALLOCATES = /\b(?:DEALLOCATE|DISCARD)\b/i;
const CURRENT_PATH = `COALESCE(NULLIF(pg_catalog.current_setting('search_path'), ''), '""')`;
/** The path with which the transaction began. It is saved on first use, before any statement has replaced it. */
const ORIGINAL_PATH = `pg_catalog.set_config('tenon.original_path', COALESCE(NULLIF(pg_catalog.current_setting('tenon.original_path', true), ''), ${CURRENT_PATH}), true)`;

/** Decides which settings must go before each statement of one connection. */
export class SettingsTracker {
  /** The borrower whose settings are still in force in the current transaction, if that is known. */
  #applied: Borrower | undefined;

  /** The names of the statements that are prepared for making settings. */
  readonly #prepared = new Set<string>();

  /** @param prepares Whether statements may stay prepared on this connection. */
  constructor(
    private readonly searchPath: readonly string[],
    private readonly prepares: boolean,
  ) {}

  neededBy(request: Request, borrower: Borrower, inTransaction: boolean): BorrowerSettings {
    if (inTransaction && !request.raw && this.#applied === borrower) return NONE;
    // Raw SQL may change the settings. BEGIN and ROLLBACK TO, which lose them, are raw too.
    this.#applied = request.raw ? undefined : borrower;
    if (request.raw && DEALLOCATES.test(request.sql)) this.forgetPrepared();
    const path = this.#pathFor(request, borrower);
    const { securedTenant } = borrower;
    if (securedTenant === undefined) return path ? [path] : NONE;
    return [...(path ? [path] : []), ['tenon.tenant', securedTenant, 'instead']];
  }

  /** Like `writeSettings`, but parsed and planned only once. Call `forgetPrepared` if the round trip fails. */
  write(wire: Wire, settings: BorrowerSettings): void {
    if (!this.prepares) return writeSettings(wire, settings);
    const name = `tenon_set ${settings.map(([setting, , position]) => `${setting} ${position}`).join(' ')}`;
    if (!this.#prepared.has(name)) {
      wire.close({ type: 'S', name });
      wire.parse({ name, text: queryFor(settings) });
      this.#prepared.add(name);
    }
    execute(wire, name, settings);
  }

  forgetPrepared(): void {
    this.#prepared.clear();
  }

  /**
   * Models qualify their tables, but not their operators, and their triggers may qualify nothing. The connection's own
   * path stays behind the tenant's for them, since extensions and common functions are usually in `public`.
   */
  #pathFor({ raw, sql, effects }: Request, { namespace }: Borrower): Setting | undefined {
    const { searchPath } = this;
    if (namespace !== undefined) return ['search_path', listOf([namespace, ...searchPath]), raw ? 'instead' : 'before'];
    if (searchPath.length === 0) return undefined;
    // A setting would put other raw SQL in a transaction, which statements such as CREATE DATABASE refuse.
    const isQuery = !raw || (effects?.controlsTransaction === false && READS_OR_WRITES_ROWS.test(sql));
    return isQuery ? ['search_path', listOf(searchPath), 'after'] : undefined;
  }
}

/** Sets them until the transaction ends, which outside one is when the next statement does. */
export function writeSettings(wire: Wire, settings: BorrowerSettings): void {
  wire.parse({ name: '', text: queryFor(settings) });
  execute(wire, '', settings);
}

function execute(wire: Wire, statement: string, settings: BorrowerSettings): void {
  wire.bind({ statement, values: settings.map(([, value]) => value) });
  wire.execute();
}

const queryFor = (settings: BorrowerSettings): string =>
  `SELECT ${settings.map((setting, at) => callFor(setting, `$${at + 1}`, true)).join(', ')}`;

/** The same as text, to go before a script. A script can bind nothing, so the values travel as hex digits. */
export function settingsText(settings: BorrowerSettings, local: boolean): string {
  const literal = (value: string): string =>
    `pg_catalog.convert_from('\\x${Buffer.from(value).toString('hex')}', 'UTF8')`;
  return `SELECT ${settings.map((setting) => callFor(setting, literal(setting[1]), local)).join(', ')};`;
}

function callFor([name, , position]: Setting, value: string, local: boolean): string {
  const set = (to: string): string => `pg_catalog.set_config('${name}', ${to}, ${local})`;
  if (position === 'before') return set(`${value} || ', ' || ${ORIGINAL_PATH}`);
  if (position === 'after') return set(`pg_catalog.replace(${CURRENT_PATH}, ', ' || ${value}, '') || ', ' || ${value}`);
  return name === 'search_path' ? `${ORIGINAL_PATH}, ${set(value)}` : set(value);
}

const listOf = (names: readonly string[]): string => names.map((name) => `"${name.replaceAll('"', '""')}"`).join(', ');
