// The models that the other type tests use.
import { BelongsTo, HasMany, type Related, Table } from '../declaring/decorators';
import { Model } from '../model';
import type { Repository } from '../repository';

export interface Address {
  city: string;
  lines: string[];
}

export type Json = string | number | boolean | null | Json[] | { [name: string]: Json };

@Table()
export class Customer extends Model {
  declare customerId: number;
  declare country: string | null;
  declare tier: 'free' | 'paid';
  declare active: boolean;
  declare tags: string[];
  declare nickname?: string;
  declare address?: Address;
  declare settings?: { theme: string; pinned: number[] } | null;
  declare notes: unknown;
  declare history: Json;
  declare photo: Buffer | null;
  declare visits: number | bigint;
  @HasMany(() => Invoice, 'customerId') invoices: Invoice[] = [];
  @BelongsTo(() => Customer, 'referrerId') referrer?: Related<Customer> | null;
}

@Table()
export class Invoice extends Model {
  declare invoiceId: number;
  declare customerId: number;
  declare invoiceDate: Date;
  declare billingState: string | null;
  declare total: string;
  @BelongsTo(() => Customer, 'customerId') customer?: Customer;
  @HasMany(() => InvoiceLine, 'invoiceId') lines?: InvoiceLine[];
  #views = 0;

  get isFree(): boolean {
    return Number(this.total) === 0;
  }

  view(): number {
    return ++this.#views;
  }
}

/** It does not extend Model, and nor does Track. */
export class InvoiceLine {
  declare invoiceLineId: number;
  declare quantity: number;
  declare unitPrice: string;
  declare invoice?: Invoice;
  declare track?: Track;
}

export class Track {
  declare trackId: number;
  declare name: string;
  protected plays = 0;
}

export declare const customers: Repository<Customer>;
export declare const invoices: Repository<Invoice>;
export declare const lines: Repository<InvoiceLine>;
export declare const tracks: Repository<Track>;
