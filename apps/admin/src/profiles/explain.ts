import { explainerOf } from '@tenon/dialect';
import { quoted } from '@tenon/errors';
import type { DatabaseProvider } from '@tenon/orm';
import type { ShapeTotals } from '@tenon/profiler';
import { Scope } from '@tenon/tenancy';
import type { TransactionManager } from '@tenon/transaction-manager';
import type { Plan } from '../api/contract';
import { Refusal } from '../api/refusal';
import type { FleetTenant } from '../fleet/fleet';

const TIMEOUT_MS = 5000;

export interface ExplainHost extends DatabaseProvider {
  readonly transactions: Pick<TransactionManager, 'onOneConnection'>;
}

/** Asks a tenant's database how it would run a statement, in a read-only transaction on a connection that is then closed. */
export async function explain(
  host: ExplainHost,
  { id, tenant, engine }: FleetTenant,
  { sql, templates }: ShapeTotals,
): Promise<Plan> {
  const explainer = explainerOf(engine);
  const { dialect } = tenant.route.server;
  const template = templates[engine];
  const engines = Object.keys(templates);
  if (template === undefined && engines.length > 0)
    throw notExplainable(
      `Tenant ${quoted(id)} is on ${engine}, and this statement was sent to ${engines.join(' and ')}. Choose a tenant there.`,
    );
  if (template === undefined) throw notExplainable(ONLY_SELECTS);

  const db = host.databaseOf(tenant);
  const ask = (text: string): Promise<Record<string, unknown>[]> =>
    db.fetchAll(text, undefined, { mode: 'assoc', timeout: TIMEOUT_MS });
  const read = (): Promise<string[]> => {
    // Checked again, now that the server's way of quoting is known: the text came through Redis.
    if (!explainer.accepts(template, dialect.lexicon)) throw notExplainable(ONLY_SELECTS);
    return explainer.explain(template, dialect.lexicon, ask);
  };
  const lines = await host.transactions.onOneConnection(
    new Scope(tenant),
    () => db.transaction(read, { readOnly: true }),
    true,
  );
  return { tenant: id, engine, sql, lines, caveat: explainer.caveat };
}

const ONLY_SELECTS =
  'Only a single SELECT that the server can plan without running any of it has a plan. Choose another statement.';

const notExplainable = (message: string): Refusal => new Refusal(422, 'NOT_EXPLAINABLE', message);
