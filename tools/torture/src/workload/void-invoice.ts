import { voidFact } from './facts';
import type { Invoice } from './models';
import { type Client, defineOperation } from './operation';

function voidBy(softDelete: (client: Client, invoice: Invoice) => Promise<unknown>) {
  return async (client: Client): Promise<void> => {
    const { invoices, tag, saw, willWrite } = client;
    const invoice = await invoices.findOne({ orderBy: 'id', lock: 'update' });
    if (!invoice) return;
    saw({ owners: [invoice.owner] });
    await willWrite(voidFact(tag, invoice.tag));
    invoice.voidedBy = tag;
    await invoices.save(invoice);
    await softDelete(client, invoice);
  };
}

/** Signs the oldest invoice and soft-deletes it. If a deleted one were found again, its first signature would be lost. */
export const voidInvoice = defineOperation({
  name: 'void-invoice',
  weight: 1,
  needsTransaction: true,
  generate: () => ({}),
  variants: {
    record: voidBy(({ invoices }, invoice) => invoices.delete(invoice)),
    bulk: voidBy(({ invoices }, { tag }) => invoices.deleteWhere({ tag })),
    language: voidBy(({ orm }, { tag }) => orm.query('DELETE FROM Invoice WHERE tag = ?', [tag])),
  },
});
