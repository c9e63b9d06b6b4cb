import type { WriteEvent } from '../../schema/schema-model';
import type { Trigger } from '../../schema/trigger-effects';
import type { RuleRow, TriggerRow } from './postgres-rows';

// The bits of pg_trigger.tgtype.
const FOR_EACH_ROW = 1;
const BEFORE = 2;
const INSTEAD = 64;
const EVENT_BITS: readonly (readonly [WriteEvent, number])[] = [
  ['insert', 4],
  ['delete', 8],
  ['update', 16],
];

const RULE_EVENTS = { '2': 'update', '3': 'insert', '4': 'delete' } as const;

/** Functions in C that only fill in a column. */
const FILLS_A_COLUMN = /^(?:tsvector_update_trigger\w*|moddatetime|insert_username)$/;

export function postgresTrigger({ table, type, language, source }: TriggerRow): Trigger {
  const body = language === 'plpgsql' ? source : FILLS_A_COLUMN.test(source) ? '' : undefined;
  const editsRow = (type & FOR_EACH_ROW) !== 0 && (type & (BEFORE | INSTEAD)) !== 0;
  const events = EVENT_BITS.filter(([, bit]) => type & bit).map(([event]) => event);
  // A trigger that returns NULL skips the row. OLD is NULL in an INSERT, and NEW is NULL in a DELETE.
  const row = events.includes('delete') ? (events.length === 1 ? 'OLD' : '(?:NEW|OLD)') : 'NEW';
  const mayReturnNull = body === undefined || new RegExp(String.raw`\bRETURN\b(?!\s+${row}\s*;)`, 'i').test(body);
  return { table, events, body, editsRow, skipsRows: editsRow && mayReturnNull };
}

export function postgresRule({ table, event, instead }: RuleRow): Trigger {
  return { table, events: [RULE_EVENTS[event]], body: undefined, editsRow: false, skipsRows: instead };
}
