import { setTimeout as sleep } from 'node:timers/promises';
import type { Fragment } from 'tenon-orm';
import { invoiceFact, noteFacts, noteSubject } from './facts';
import { invoiceHooks, type Note } from './models';
import { type Client, defineOperation } from './operation';
import { withRawSql } from './raw-sql';
import { NOTES } from './schema';

function appendBy(write: (client: Client, number: number, text: string) => Promise<unknown>) {
  return async (client: Client, { note }: { note: number }): Promise<void> => {
    const text = ` ${client.tag}`;
    await client.willWrite(...noteFacts(note, text));
    await write(client, note, text);
  };
}

const logWith = ({ engine, sql }: Client, text: string): Fragment =>
  engine === 'mysql' ? sql`CONCAT(log, ${text})` : sql`log || ${text}`;

/** Adds the call's tag to a note's log. Records take no lock, so only the version keeps an update from being lost. */
export const append = defineOperation({
  name: 'append',
  weight: 2,
  generate: (random) => ({ note: random.integer(1, NOTES) }),
  variants: {
    record: appendBy(async ({ notes, tenant }, number, text) => {
      const note = await notes.get(tenant.keyOffset + number);
      note.log += text;
      await notes.save(note);
    }),

    /** Edits the record that an earlier step read, and does not read it again. */
    held: appendBy(async ({ notes, tenant, held }, number, text) => {
      const name = noteSubject(number);
      const note = (held.get(name) as Note | undefined) ?? (await notes.get(tenant.keyOffset + number));
      held.set(name, note);
      note.log += text;
      await notes.save(note);
    }),

    /** The note is saved only because the hook of another record edits it. */
    hook: appendBy(async ({ notes, invoices, tenant, tag, willWrite }, number, text) => {
      const note = await notes.get(tenant.keyOffset + number);
      const invoice = invoices.create({ owner: tenant.id, tag });
      invoiceHooks.set(invoice, { beforeCreate: () => sleep(2).then(() => (note.log += text)) });
      await willWrite(invoiceFact(tag));
      await invoices.save(invoice);
    }),

    bulk: appendBy((client, number, text) =>
      withRawSql(client, () => client.notes.updateWhere({ number }, { log: logWith(client, text) })),
    ),

    language: appendBy(({ orm }, number, text) =>
      orm.query('UPDATE Note SET log = log || :text WHERE number = :number', { text, number }),
    ),

    sql: appendBy((client, number, text) =>
      withRawSql(client, (isMine) =>
        client.orm.db.execute(client.sql`
          UPDATE note SET log = ${logWith(client, text)}, version = version + 1 WHERE number = ${number} AND ${isMine}`),
      ),
    ),
  },
});
