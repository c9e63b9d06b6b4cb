/* eslint-disable @typescript-eslint/no-explicit-any */
import { type AnyOf, type Data, type FieldName, op, type Where } from '@tenon/model-core';
import { expectTypeOf } from 'vitest';
import { Model } from '../model';
import { Repository } from '../repository';
import { type Invoice, type InvoiceLine, invoices } from './store.test-d';

class Bare extends Model {}

class OnlyRelations {
  declare lines?: InvoiceLine[];
}

class Open extends Model {
  [field: string]: any;
  declare id: number;
}

export async function aClassWithoutFieldsIsLoose(bare: Repository<Bare>, some: Repository<OnlyRelations>) {
  const record = await bare.get(1, {
    select: ['a'],
    include: { b: { where: op.or({ c: op.gt(1) }, { d: op.has({ e: 1 }) }), include: ['f'] } },
  });
  expectTypeOf(record.anything).toBeAny();
  expectTypeOf(bare.create({ a: 1 }).a).toBeAny();
  expectTypeOf(await record.assign({ a: 1 }).getRelated('b')).toBeAny();
  expectTypeOf(await bare.getRelated(record, 'b')).toBeAny();
  expectTypeOf(bare.changes(record).a?.to).toBeUnknown();
  await bare.save(record);
  await bare.updateWhere({ a: 1 }, { a: op.increment() });
  await bare.sum('a', { where: { b: null } });

  const [found] = await some.find({ where: { total: 1 }, orderBy: { total: 'asc' }, include: { lines: true } });
  expectTypeOf(found!.lines).toEqualTypeOf<InvoiceLine[]>();
}

export async function soIsOneWithAnIndexSignature(open: Repository<Open>, any: Repository<any>) {
  const record = await open.get(1, { include: ['undeclared'] });
  expectTypeOf(record.id).toBeNumber();
  expectTypeOf(record.undeclared).toBeAny();
  await any.find({ where: { a: 1 }, include: { b: true } });
}

export class Order extends Model {
  declare status: 'open' | 'paid';
  declare lines?: InvoiceLine[];

  async pay(): Promise<number[]> {
    await this.assign({ status: 'paid' }).save();
    const was: string | undefined = this.changes().status?.from;
    // @ts-expect-error not a member
    this.assign({ status: was });
    return (await this.getRelated('lines')).map(({ quantity }) => quantity);
  }
}

export class InvoiceRepository extends Repository<Invoice> {
  async largest() {
    return this.findOne({ where: { total: op.gt(10) }, include: { lines: true } });
  }
}

export async function aSubclassKeepsTheTypes() {
  const repository = new InvoiceRepository(invoices);
  expectTypeOf((await repository.largest())!.lines).toEqualTypeOf<InvoiceLine[]>();
  expectTypeOf(repository).toExtend<Repository<Invoice>>();
}

export class CrudRepository<T extends Model> extends Repository<T> {
  list(where: Where<T>, orderBy: FieldName<T>): Promise<T[]> {
    return this.find({ where, orderBy, limit: 10 });
  }

  async patch(id: number, data: Data<T>): Promise<T> {
    return this.save(this.assign(await this.get(id), data));
  }

  add(data: Data<T>): Promise<T> {
    return this.save(this.create(data));
  }

  remove(record: AnyOf<T>): Promise<void> {
    return this.delete(record);
  }
}
