import type * as Tenon from 'tenon-orm';

class Owned {
  declare id: number;
  declare tenantId: string | null;
  declare owner: string;
}

export class Account extends Owned {
  declare number: number;
  declare balance: number;
  declare entries?: Entry[];
}

export class Entry extends Owned {
  declare tag: string;
  declare accountId: number;
  declare amount: number;
  declare account?: Account;
}

export class Note extends Owned {
  declare number: number;
  declare log: string;
  declare version: number;
}

type Hooks = Partial<Record<'beforeCreate' | 'afterCreate', () => unknown>>;

/** Lets an operation decide what the hooks of one invoice do. */
export const invoiceHooks = new WeakMap<Invoice, Hooks>();

export class Invoice extends Owned {
  declare tag: string;
  declare voidedBy: string | null;
  declare lines?: Line[];
  declare labels?: Label[];

  beforeCreate(): unknown {
    return invoiceHooks.get(this)?.beforeCreate?.();
  }

  afterCreate(): unknown {
    return invoiceHooks.get(this)?.afterCreate?.();
  }
}

export class Line extends Owned {
  declare tag: string;
  declare invoiceId: number;
  declare invoice?: Invoice;
}

export class Label extends Owned {
  declare name: string;
}

export function defineModels({ defineModel, belongsTo, hasMany, manyToMany }: typeof Tenon): void {
  defineModel(Account, { relations: { entries: hasMany(() => Entry, 'accountId') } });
  defineModel(Entry, { relations: { account: belongsTo(() => Account, 'accountId') } });
  defineModel(Note, { version: true });
  defineModel(Invoice, {
    softDelete: true,
    relations: {
      lines: hasMany(() => Line, 'invoiceId'),
      labels: manyToMany(() => Label, { through: 'invoice_label' }),
    },
  });
  defineModel(Line, { relations: { invoice: belongsTo(() => Invoice, 'invoiceId') } });
  defineModel(Label, {});
}
