import {
  type AfterQueryEvent,
  flag,
  type QueryErrorEvent,
  readOptions,
  type TransactionEvent,
} from '@tenon/db-adapter';
import { invalidConfig, kindOf, quoted } from '@tenon/errors';
import { z } from 'zod';
import { checkSource, type QuerySource, removeAll } from '../query-source';
import { shorten } from '../shorten';

type Level = 'debug' | 'info' | 'warn' | 'error';

/** `console`, pino, Nest's `Logger` or the like; or a function that takes each line. */
export type SqlLogger =
  { [Method in Level | 'log']?: (line: string) => unknown } | ((line: string, level: Level) => unknown);

export interface SqlLogOptions {
  /** The level of an ordinary statement; `info` by default. With `off`, only slow and failed ones are logged. */
  level?: 'debug' | 'info' | 'off';
  /** A statement that takes this many milliseconds or more is logged as a warning. */
  slowMs?: number;
  /** Shows each statement's bound values, which may be secrets. */
  params?: boolean;
  /** Logs Tenon's own reads of the catalog too. */
  introspection?: boolean;
}

const OPTIONS = z.object({
  level: z.enum(['debug', 'info', 'off'], 'must be debug, info or off').default('info'),
  slowMs: z.number('must be a number of milliseconds').min(0, 'must be 0 or more').optional(),
  params: flag.default(false),
  introspection: flag.default(false),
});
const [LONGEST_SQL, LONGEST_VALUE, MAX_VALUES] = [10_000, 200, 100];

/** Writes a line for each statement and each step of a transaction. Returns the function that stops it. */
export function logSql(source: QuerySource, logger: SqlLogger = console, options: SqlLogOptions = {}): () => void {
  checkSource(source, 'logSql');
  const { level, slowMs = Infinity, params, introspection } = readOptions(OPTIONS, options, 'logSql');
  const write = writerFor(logger);

  const onStatement = (event: AfterQueryEvent | QueryErrorEvent): unknown => {
    const slow = event.elapsedMs >= slowMs;
    const at = 'error' in event ? 'error' : slow ? 'warn' : level;
    if (at === 'off' || (event.source === 'introspection' && !introspection)) return undefined;
    const outcome = 'error' in event ? event.error.code : `${event.rowCount} ${event.rowCount === 1 ? 'row' : 'rows'}`;
    const sql = shorten(event.sql, LONGEST_SQL).replace(/\s+/g, ' ').trim();
    const values = params && event.params.length > 0 ? ` -- ${show(event.params)}` : '';
    return write(
      `${tenantOf(event)}${sql} (${slow ? 'slow: ' : ''}${event.elapsedMs.toFixed(1)} ms, ${outcome})${values}`,
      at,
    );
  };
  const onStep = (sql: string) => (event: TransactionEvent) => level === 'off' || write(tenantOf(event) + sql, level);

  return removeAll([
    source.on('afterQuery', onStatement),
    source.on('queryError', onStatement),
    source.on('beginTransaction', onStep('BEGIN')),
    source.on('commitTransaction', onStep('COMMIT')),
    source.on('rollbackTransaction', onStep('ROLLBACK')),
  ]);
}

function writerFor(logger: SqlLogger): (line: string, level: Level) => unknown {
  const methods = logger as Exclude<SqlLogger, (...args: never[]) => unknown>;
  // Nest's Logger is a class whose static methods log, so methods are looked for before a function is called.
  const usual = (['info', 'log', 'debug'] as const).find((name) => typeof methods?.[name] === 'function');
  if (usual) return (line, level) => methods[typeof methods[level] === 'function' ? level : usual]!(line);
  if (typeof logger === 'function') return logger;
  throw invalidConfig(`logSql takes a function, or a logger with an info, log or debug method, not ${kindOf(logger)}.`);
}

const tenantOf = ({ tenant }: { tenant: string | undefined }): string =>
  tenant === undefined ? '' : `[${quoted(tenant)}] `;

function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(shorten(value, LONGEST_VALUE));
  if (Buffer.isBuffer(value)) return `<${value.length} bytes>`;
  if (!Array.isArray(value)) return String(value);
  return `[${value.slice(0, MAX_VALUES).map(show).join(', ')}${value.length > MAX_VALUES ? ', ...' : ''}]`;
}
