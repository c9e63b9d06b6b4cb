import { setTimeout as sleep } from 'node:timers/promises';
import { invoiceFact, labelFact, lineFact, linkFact } from './facts';
import { type Invoice, invoiceHooks } from './models';
import { type Client, defineOperation } from './operation';
import { Rollback } from './rollback';

interface NewInvoice {
  readonly lines: number;
  /** Milliseconds that each of its hooks waits. */
  readonly pause: number;
  /** A hook throws once all its rows are written. */
  readonly vetoed: boolean;
}

async function draft({ invoices, tenant, tag, willWrite }: Client, args: NewInvoice): Promise<Invoice> {
  const owner = tenant.id;
  const lines = Array.from({ length: args.lines }, (_, index) => ({ owner, tag: `${tag}.${index}` }));
  await willWrite(
    invoiceFact(tag),
    labelFact(tag),
    linkFact(tag, tag),
    ...lines.map((line) => lineFact(line.tag, tag)),
  );

  const invoice = invoices.create({ owner, tag, lines, labels: [{ owner, name: tag }] });
  invoiceHooks.set(invoice, {
    beforeCreate: () => sleep(args.pause),
    async afterCreate() {
      await sleep(args.pause);
      if (args.vetoed) throw new Rollback();
    },
  });
  return invoice;
}

/** Saves a new graph: an invoice, its lines, and a label through a join table. */
export const createInvoice = defineOperation<NewInvoice>({
  name: 'create-invoice',
  weight: 1,
  canOverlap: true,
  generate: (random) => ({ lines: random.integer(1, 4), pause: random.pick([0, 10]), vetoed: random.chance(0.15) }),
  variants: {
    async parent(client, args) {
      await client.invoices.save(await draft(client, args));
    },

    async child(client, args) {
      const invoice = await draft(client, args);
      await client.lines.save(Object.assign(invoice.lines![0]!, { invoice }));
    },

    /** A save that failed can be repeated with the same records. */
    async repeated(client, args) {
      const { orm, invoices } = client;
      const invoice = await draft(client, args);
      const firstTry = orm.db.transaction(async () => {
        await invoices.save(invoice);
        throw new Rollback();
      });
      await firstTry.catch((error: unknown) => {
        if (!(error instanceof Rollback)) throw error;
      });
      await invoices.save(invoice);
    },
  },
});
