import { defineOperation } from './operation';

/** Asks for the rows of every other tenant. None of these may find one. */
export const trespass = defineOperation({
  name: 'trespass',
  weight: 1,
  generate: () => ({}),
  variants: {
    async find({ invoices, op, tenant, saw }) {
      const found = await invoices.find({ where: { owner: op.ne(tenant.id) }, withDeleted: true });
      saw({ owners: found.map(({ owner }) => owner) });
    },

    async update({ accounts, op, tenant }) {
      await accounts.updateWhere({ owner: op.ne(tenant.id) }, { owner: tenant.id });
    },

    async delete({ orm, tenant }) {
      await orm.query('DELETE FROM Line WHERE owner <> ?', [tenant.id]);
    },
  },
});
