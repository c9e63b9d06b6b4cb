import { present } from './descriptions';
import type { Table, TriggerEffects, WriteEvent } from './schema-model';

/** A trigger, or anything else that intercepts a table's writes, such as a rule, as read from the catalog. */
export interface Trigger {
  readonly table: string;
  readonly events: readonly WriteEvent[];
  /** Its code; `undefined` where the server hides that, or it is not SQL. */
  readonly body: string | undefined;
  /** It runs before each row is written, and may assign to NEW. */
  readonly editsRow: boolean;
  readonly skipsRows: boolean;
  readonly replacingKeys?: TriggerEffects['replacingKeys'];
}

const EVENTS: readonly WriteEvent[] = ['insert', 'update', 'delete'];

const WRITES = /\b(?:UPDATE|INTO)\s/i;
/** Statements that may change any table: a DELETE may cascade, and the others run code that cannot be seen here. */
const REACHES_ANY_TABLE = /\b(?:DELETE\s+FROM|EXECUTE|CALL|PERFORM(?!\s+pg_notify\b))\b/i;
const REPLACES_ROW = /\bNEW\s*:?=|\b(?:INTO|STRICT)\s+NEW\b(?!\.)|\bCALL\b/i;

/** A pattern for a name, in any engine's quotes or in none. */
const named = (name: string): string => `["\`[]?(?<!\\w)${name.replace(/[^\w\s]/g, '\\$&')}(?!\\w)["\`\\]]?`;

const target = (table: string): string => String.raw`\s+(?:ONLY\s+|OR\s+\w+\s+)?(?:\S+\.)?${named(table)}`;

const matches = (pattern: string, text: string): boolean => new RegExp(pattern, 'i').test(text);

/**
 * What triggers may do that a statement's reply does not show. It is judged from their text, comments and strings
 * included: a false alarm costs only a slower write. Triggers with no such effect are left out.
 */
export function triggerEffects(triggers: readonly Trigger[], tables: readonly Table[]): TriggerEffects[] {
  const keys = new Map(tables.map(({ name, primaryKey }) => [name, primaryKey]));
  const keyOf = ({ table }: Trigger): readonly string[] => keys.get(table) ?? [];
  const code = new Map(triggers.map((trigger) => [trigger, withoutOwnRowUpdates(trigger, keyOf(trigger))]));
  const allCode = [...new Set(code.values())].join(';');
  const changesRows = (trigger: Trigger): boolean => {
    const own = code.get(trigger);
    if (own === undefined || REACHES_ANY_TABLE.test(own)) return true;
    // The write may come back to this table through the trigger of another.
    return WRITES.test(own) && matches(String.raw`\b(?:UPDATE|INTO|DELETE\s+FROM)${target(trigger.table)}`, allCode);
  };

  return [...new Set(triggers.map(({ table }) => table))].sort().flatMap((table) => {
    const ofTable = triggers.filter((trigger) => trigger.table === table);
    return EVENTS.flatMap((event) => {
      const firing = ofTable.filter(({ events }) => events.includes(event));
      const effects = {
        skipsRows: firing.some(({ skipsRows }) => skipsRows),
        setsKey: event !== 'delete' && firing.some((trigger) => setsKey(trigger, keyOf(trigger))),
        changesRows: firing.some(changesRows),
      };
      const replacingKeys = firing.flatMap((trigger) => trigger.replacingKeys ?? []);
      return Object.values(effects).includes(true) ? { table, event, ...effects, ...present({ replacingKeys }) } : [];
    });
  });
}

function setsKey({ table, body, editsRow }: Trigger, key: readonly string[]): boolean {
  if (key.length === 0) return false;
  if (body === undefined) return editsRow;
  const column = `(?:${key.map(named).join('|')})`;
  const assigns = String.raw`(?:^|[;,\n]|\b(?:SET|BEGIN|THEN|ELSE|LOOP)|\*/)\s*NEW\.${column}\s*:?=|\b(?:INTO|STRICT)\s[^;]*NEW\.${column}\s*(?:[,;]|FROM\b)`;
  if (editsRow && (REPLACES_ROW.test(body) || matches(assigns, body))) return true;
  return matches(String.raw`\bUPDATE${target(table)}(?:(?!\bWHERE\b)[^;])*${column}\s*=`, body);
}

/**
 * Removes UPDATEs of the row that fired the trigger, as they change no other row. SQLite users keep timestamps this
 * way.
 */
function withoutOwnRowUpdates({ table, body }: Trigger, key: readonly string[]): string | undefined {
  const finders = ['rowid', ...(key.length === 1 ? key : [])].map(
    (column) => String.raw`${named(column)}\s*=\s*(?:NEW|OLD)\.${named(column)}`,
  );
  const ownRow = String.raw`\bUPDATE${target(table)}\s+SET\b[^;]*\bWHERE\s+(?:${finders.join('|')})\s*;`;
  return body?.replace(new RegExp(ownRow, 'gi'), '');
}
