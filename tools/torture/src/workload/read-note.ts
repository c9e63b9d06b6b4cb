import { noteFacts, noteSubject } from './facts';
import type { Note } from './models';
import { CACHE, type Client, defineOperation } from './operation';
import { withRawSql } from './raw-sql';
import { NOTES } from './schema';

type NoteRow = Pick<Note, 'owner' | 'log'>;

function readBy(read: (client: Client, number: number) => Promise<NoteRow[]>, { cached = false } = {}) {
  return async (client: Client, { note }: { note: number }): Promise<void> => {
    const rows = await read(client, note);
    const facts = rows.flatMap(({ log }) => noteFacts(note, log));
    client.saw({ owners: rows.map(({ owner }) => owner), subject: noteSubject(note), facts, cached });
  };
}

/** Reads a note's log. */
export const readNote = defineOperation({
  name: 'read-note',
  weight: 2,
  generate: (random) => ({ note: random.integer(1, NOTES) }),
  variants: {
    get: readBy(async ({ notes, tenant }, number) => [await notes.get(tenant.keyOffset + number)]),
    cached: readBy(({ notes }, number) => notes.find({ where: { number }, cache: CACHE }), { cached: true }),
    builder: readBy(({ notes }, number) => notes.query().where({ number }).all()),
    language: readBy(({ orm }, number) => orm.query<Note>('SELECT * FROM Note WHERE number = ?', [number])),
    sql: readBy((client, number) =>
      withRawSql(client, (isMine) =>
        client.orm.db.fetchAll<NoteRow>(client.sql`SELECT owner, log FROM note WHERE number = ${number} AND ${isMine}`),
      ),
    ),
  },
});
