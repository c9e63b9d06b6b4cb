import { type Database, Transaction } from '@tenon/database';
import { Fragment, type FragmentPart, type MigrationStatement } from '@tenon/dialect';
import { isPlainObject, quoted } from '@tenon/errors';
import { checkStatements } from '../files/script';
import { invalidMigration } from '../migration-errors';
import type { MigrationConnection } from './migration-connection';

/** A call that a migration's code has made on its `db`. */
export interface Call {
  readonly method: string;
  readonly args: readonly unknown[];
  readonly effect: 'schema' | 'rows' | 'transaction' | 'none';
  readonly make: () => Promise<unknown>;
}

type Method = (...args: unknown[]) => unknown;

const TAKES_SQL = /^(?:execute|query|fetch\w+)$/;
const WRITES_ROWS = /^(?:insert|update|delete)$/;
const CHANGES_SCHEMA = /^(?:create|drop|add|modify|rename)/;

/** The `db` that a migration's code gets: its SQL is held to the same rules as a file's, and `around` makes each call. */
export function watchedDatabase(connection: MigrationConnection, around: (call: Call) => Promise<unknown>): Database {
  const { allTenants } = connection;
  const effectOf = (method: string, statements: readonly MigrationStatement[]): Call['effect'] => {
    if (method === 'close') throw invalidMigration('A migration cannot close its database.');
    if (method === 'begin' || method === 'transaction') return 'transaction';
    if (CHANGES_SCHEMA.test(method)) return 'schema';
    if (!TAKES_SQL.test(method)) return WRITES_ROWS.test(method) ? 'rows' : 'none';
    checkStatements(statements, connection.options.namespace);
    return effectOfSql(statements);
  };
  const watch = <T extends object>(target: T): T =>
    new Proxy(target, {
      get(_target, method): unknown {
        const member: unknown = Reflect.get(target, method);
        if (method === 'schema' && member) return watch(member);
        if (typeof member !== 'function' || method === 'constructor') return member;
        if (method === 'stream' && allTenants.isNeeded)
          return (...args: unknown[]) => allTenants.stream(() => member.apply(target, args) as AsyncIterable<unknown>);
        if (typeof method !== 'string' || /^(?:on|stream|afterCommit|openTransactions)$/.test(method))
          return member.bind(target);
        return async (...args: unknown[]) => {
          const given = args.map((arg) => (typeof arg === 'function' ? watching(method, arg as Method) : arg));
          // The last parameter of a schema call says where to make it.
          if (CHANGES_SCHEMA.test(method)) checkPlace(method, args[member.length - 1], connection);
          const statements = TAKES_SQL.test(method) ? connection.rules.read(textOf(args[0], connection)) : [];
          const send = async (): Promise<unknown> => (member as Method).apply(target, given);
          const make = allTenants.isNeeded ? () => forAllTenants(method, args, statements, send) : send;
          return around({ method, args, effect: effectOf(method, statements), make });
        };
      },
    });
  const watched = (given: unknown): unknown => (given instanceof Transaction ? watch(given) : given);
  const watching = (method: string, fn: Method): Method => {
    if (method === 'transaction') return (given) => allTenants.inTransaction(async () => fn(watched(given)));
    return method === 'run' && allTenants.isNeeded ? (given) => fn(watched(given)) : fn;
  };
  const forAllTenants = async (
    method: string,
    args: readonly unknown[],
    statements: readonly MigrationStatement[],
    send: () => Promise<unknown>,
  ): Promise<unknown> => {
    if ([TAKES_SQL, WRITES_ROWS, CHANGES_SCHEMA].some((kind) => kind.test(method)))
      return allTenants.run(statements, send);
    if (args.some((arg) => isPlainObject(arg) && arg.independent))
      throw invalidMigration('Under row-level security, a migration cannot open an independent transaction.');
    return watched(await send());
  };
  return watch(connection.db);
}

function checkPlace(method: string, where: unknown, { options: { namespace } }: MigrationConnection): void {
  const schema = isPlainObject(where) ? where.schema : where;
  if (namespace === undefined || typeof schema !== 'string' || schema === namespace) return;
  throw invalidMigration(`${method} would write in ${quoted(schema)}, outside the tenant. Leave that name out.`);
}

function effectOfSql(statements: readonly MigrationStatement[]): Call['effect'] {
  if (statements.some(({ role }) => role === 'alone')) return 'schema';
  return statements.some(({ outline }) => /^(?:INSERT|REPLACE|UPDATE|DELETE)\b/.test(outline)) ? 'rows' : 'none';
}

/** The SQL of a call, with a mark for each value. */
export function textOf(text: unknown, connection: MigrationConnection): string {
  const partText = (part: FragmentPart): string => {
    if (typeof part === 'string' || part instanceof Fragment) return textOf(part, connection);
    return 'identifier' in part ? part.identifier.map((name) => connection.db.dialect.quote(name)).join('.') : '?';
  };
  return text instanceof Fragment ? text.parts.map(partText).join('') : typeof text === 'string' ? text : '';
}
