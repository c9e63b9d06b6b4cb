import { setTimeout as sleep } from 'node:timers/promises';
import type * as Tenon from 'tenon-orm';
import type { EngineName } from '../cluster/engine';
import { Account, Entry, Invoice, Label, Line, Note } from '../workload/models';

export interface ApplicationOptions {
  readonly engine: EngineName;
  readonly orm: Tenon.OrmOptions;
  readonly slowHooks: boolean;
}

/** What a user's service would hold: an ORM and its repositories. */
export interface Application extends Pick<typeof Tenon, 'op' | 'sql'> {
  readonly engine: EngineName;
  readonly orm: Tenon.Orm;
  readonly accounts: Tenon.Repository<Account>;
  readonly entries: Tenon.Repository<Entry>;
  readonly notes: Tenon.Repository<Note>;
  readonly invoices: Tenon.Repository<Invoice>;
  readonly lines: Tenon.Repository<Line>;
  readonly labels: Tenon.Repository<Label>;
}

export async function openApplication(tenon: typeof Tenon, options: ApplicationOptions): Promise<Application> {
  const orm = await tenon.createOrm(options.orm);
  if (options.slowHooks) {
    orm.on('beforeSave', () => sleep(1));
    orm.on('afterSave', () => sleep(1));
  }
  return {
    op: tenon.op,
    sql: tenon.sql,
    engine: options.engine,
    orm,
    accounts: orm.repository(Account),
    entries: orm.repository(Entry),
    notes: orm.repository(Note),
    invoices: orm.repository(Invoice),
    lines: orm.repository(Line),
    labels: orm.repository(Label),
  };
}
