import { randomUUID } from 'node:crypto';
import type { Parameter } from '@tenon/dialect';
import { shorten } from '../shorten';
import type { ProfileDetail, StoredProfile } from '../stores/stored-format';
import { callerIn } from './caller';
import type { Recording } from './recording';

/** Characters of SQL and values after which a profile takes no more statements. */
const MAX_TEXT = 50_000;
const MAX_REPEATS = 10;
const MAX_PARAMS = 30;
const LONGEST_TEXT = 200;

/** To the microsecond. */
export const rounded = (ms: number): number => Math.round(ms * 1000) / 1000;

export function writeProfile(recording: Recording, process: string, leastRepeats: number): StoredProfile {
  const { kind, name, tenant = null, status = null, statementCount, slow, failed, error } = recording;
  const startedAt = Date.now() - recording.durationMs;
  const repeats = [...(recording.selects?.values() ?? [])]
    .filter(({ count }) => count >= leastRepeats)
    .sort((a, b) => b.count - a.count)
    .slice(0, MAX_REPEATS);
  const sql = Object.fromEntries(repeats.map(({ shape }) => [shape.id, shape.sql]));
  const statements = statementsOf(recording, sql);
  return {
    summary: {
      id: idFor(recording),
      kind,
      name: shorten(String(name), LONGEST_TEXT),
      tenant,
      process,
      startedAt: new Date(startedAt).toISOString(),
      durationMs: rounded(recording.durationMs),
      databaseMs: rounded(recording.databaseMs),
      waitedMs: rounded(recording.waitedMs),
      statementCount,
      status,
      slow,
      failed,
      nPlusOne: repeats.length > 0,
      shapes: Object.keys(sql),
    },
    detail: {
      error,
      sql,
      statements,
      transactions: transactionsOf(recording),
      repeats: repeats.map(({ shape, count, totalMs, stacks }) => ({
        shape: shape.id,
        count,
        totalMs: rounded(totalMs),
        caller: callerIn(stacks),
      })),
    },
  };
}

/** Ids sort by the time at which their work began, and within a millisecond by their process's finer clock. */
function idFor({ startedAt, durationMs }: Recording): string {
  const digits = (count: number): string => Math.round(count).toString(36).padStart(9, '0');
  const steady = performance.timeOrigin + startedAt;
  // The steady clock stands still while the machine sleeps.
  const slept = Math.round((Date.now() - durationMs - steady) / 1000) * 1000;
  return `${digits(Math.floor(steady + slept))}${digits(startedAt * 1000)}${randomUUID().slice(0, 6)}`;
}

/** @param sql Gains the text of each shape. */
function statementsOf(recording: Recording, sql: Record<string, string>): ProfileDetail['statements'] {
  const transactions = [...(recording.transactions?.keys() ?? [])];
  const written: ProfileDetail['statements'] = [];
  let size = 0;
  for (const statement of recording.statements) {
    const { shape, params, route, source = 'application', waitedMs, rowCount, error } = statement;
    size += (shape.id in sql ? 0 : shape.sql.length) + (params?.join('').length ?? 0);
    if (size > MAX_TEXT) break;
    sql[shape.id] = shape.sql;
    const startMs = statement.askedAt - recording.startedAt;
    const transaction = transactions.indexOf(statement.transaction!);
    written.push({
      shape: shape.id,
      params,
      tenant: route.tenant ?? null,
      source,
      startMs: rounded(startMs),
      waitedMs: rounded(waitedMs),
      durationMs: rounded(statement.durationMs ?? recording.durationMs - startMs - waitedMs),
      rowCount,
      error,
      transaction: transaction < 0 ? null : transaction,
    });
  }
  return written;
}

function transactionsOf({ transactions, startedAt, durationMs }: Recording): ProfileDetail['transactions'] {
  return [...(transactions?.values() ?? [])].map(({ askedAt, waitedMs, endedAt, outcome }) => ({
    startMs: rounded(askedAt - startedAt),
    waitedMs: rounded(waitedMs),
    durationMs: rounded((endedAt ?? startedAt + durationMs) - askedAt - waitedMs),
    outcome,
  }));
}

export const paramsAsText = (params: readonly Parameter[]): string[] =>
  params.slice(0, MAX_PARAMS).map((value) => shorten(textOf(value), LONGEST_TEXT));

function textOf(value: Parameter): string {
  if (Buffer.isBuffer(value)) return `(${value.length} bytes)`;
  if (!Array.isArray(value)) return value === null ? 'NULL' : String(value);
  return `[${paramsAsText(value).join(', ')}${value.length > MAX_PARAMS ? ', ...' : ''}]`;
}
