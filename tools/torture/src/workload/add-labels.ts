import { labelFact } from './facts';
import { type Client, defineOperation } from './operation';

function addBy(write: (client: Client, rows: { owner: string; name: string }[]) => Promise<unknown>) {
  return async (client: Client, { count }: { count: number }): Promise<void> => {
    const { tenant, tag, willWrite } = client;
    const rows = Array.from({ length: count }, (_, index) => ({ owner: tenant.id, name: `${tag}.${index}` }));
    await willWrite(...rows.map(({ name }) => labelFact(name)));
    await write(client, rows);
  };
}

/** Inserts several rows with one call. */
export const addLabels = defineOperation({
  name: 'add-labels',
  weight: 1,
  canOverlap: true,
  generate: (random) => ({ count: random.pick([1, 2, 20]) }),
  variants: {
    records: addBy(({ labels }, rows) => labels.save(rows.map((row) => labels.create(row)))),
    bulk: addBy(({ labels }, rows) => labels.insertMany(rows)),

    /** Gives each row twice, which must store it once. */
    upsert: addBy(({ labels, tenant }, rows) =>
      labels.upsert(
        [...rows, ...rows].map((row) => ({ ...row, tenantId: tenant.id })),
        { on: ['tenantId', 'name'] },
      ),
    ),
  },
});
