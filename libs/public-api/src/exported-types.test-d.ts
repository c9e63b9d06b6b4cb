// A user can name the arguments and results of the public API, with nothing but the entry points.
import { expectTypeOf } from 'vitest';
import type * as tenon from './index';
import type * as extend from './extend';
import type * as nestjs from './nestjs';

interface Invoice {
  id: number;
  paid: boolean;
  lines: Line[];
}
declare class Line extends tenon.Model {
  quantity: number;
}
declare const invoices: tenon.Repository<Invoice>;
declare const db: tenon.Database;
declare const transaction: tenon.Transaction;
declare function given<T>(): T;

type Option<Options, Name extends keyof Options> = NonNullable<Options[Name]>;

// Repositories
void invoices.get(given<tenon.Key<Invoice>>(), { lock: given<tenon.LockOption>() });
void invoices.find({
  orderBy: { id: given<tenon.Direction>() },
  include: { lines: given<tenon.IncludeOptions<Line>>() },
});
void invoices.paginate(given<tenon.PageOptions>());
void invoices.count(given<tenon.ReadingOptions>());
void invoices.sum(given<tenon.NumericName<Invoice>>());
void invoices.deleteWhere({}, given<tenon.WhereOptions>());
void invoices.getRelated(given<Invoice>(), given<tenon.RelationName<Invoice>>(), given<tenon.RelatedOptions>());

// Models
expectTypeOf<ReturnType<typeof tenon.hasMany>>().toEqualTypeOf<tenon.RelationSpec>();
expectTypeOf<tenon.RelationSpec['kind']>().toEqualTypeOf<tenon.RelationKind>();
expectTypeOf<Option<tenon.RelationOptions, 'foreignKey'>>().toEqualTypeOf<tenon.KeyFields>();

// The builder
type From = tenon.QueryFrom<Invoice, 'i'>;
export const unaliased: tenon.QueryBuilder<tenon.QueryFrom<Invoice>> = invoices.query();
const query: tenon.QueryBuilder<From> = invoices.query('i');
const unpaid: tenon.Condition<From> = { 'i.paid': false };
// @ts-expect-error -- an invoice has no such field
export const misspelt: tenon.Condition<From> = { 'i.payd': false };
const newest = (q: tenon.Expressions<From>): tenon.Sort => q.field('id').desc();
query.where(unpaid).orderBy(newest, given<tenon.Ordering<From>>());
export const ids: tenon.Subquery<{ id: number }> = query.select('id');
export const counted: tenon.Aggregate<From, number> = given<tenon.Expressions<From>>().count();
counted.over(given<tenon.WindowOptions<From>>());
export const choice: tenon.Choice<From, number> = given<tenon.Expressions<From>>().when(unpaid, given<number>());

// Databases
export const either: tenon.Statements[] = [db, transaction];
void db.execute('', [], given<tenon.Cancellation>());
db.on('afterQuery', given<tenon.Listener<'afterQuery'>>());
export const source: tenon.QuerySource = db;
expectTypeOf<tenon.SqlText['params']>().toEqualTypeOf<tenon.Parameter[]>();
expectTypeOf<ConstructorParameters<typeof tenon.TenonError>[2]>().toEqualTypeOf<tenon.ErrorDetails | undefined>();

// Schemas
expectTypeOf<tenon.SchemaSnapshot['engine']>().toEqualTypeOf<tenon.Engine>();
expectTypeOf<tenon.ColumnDescription['default']>().toEqualTypeOf<tenon.ColumnDefault>();
expectTypeOf<tenon.ColumnDefinition['default']>().toEqualTypeOf<tenon.DefaultDefinition | undefined>();
expectTypeOf<Option<tenon.ColumnDescription, 'element'>>().toEqualTypeOf<tenon.ValueType>();
expectTypeOf<Option<tenon.ColumnDescription, 'domain'>>().toEqualTypeOf<tenon.Domain>();
expectTypeOf<Option<tenon.Index, 'parts'>[number]>().toEqualTypeOf<tenon.IndexPart>();
expectTypeOf<tenon.Reference['onDelete']>().toEqualTypeOf<tenon.ReferentialAction>();
expectTypeOf<Option<tenon.TableDefinition, 'options'>>().toEqualTypeOf<tenon.TableOptions>();
expectTypeOf<Option<tenon.TableOptions, 'partitions'>[number]>().toEqualTypeOf<tenon.Partition>();

// The ORM
const store: tenon.MetadataStoreOption = given<tenon.KeyValueObject>();
export const options: tenon.OrmOptions = {
  hooks: given<tenon.HookOptions>(),
  metadata: { store },
  tenants: async (id): Promise<tenon.TenantLookupResult> => ({ schema: id, status: 'active' }),
};
expectTypeOf<tenon.MigrationStatus['unfinished']>().toEqualTypeOf<tenon.UnfinishedMigration | null>();

// The other entry points
expectTypeOf<Option<extend.Request, 'effects'>>().toEqualTypeOf<extend.Effects>();
given<nestjs.Tenancy>().processor((job: nestjs.QueueJob) => job.name);

// @ts-expect-error -- the helpers of inference are private
export type Helper = tenon.IfLoose<Invoice, 1, 2>;
// @ts-expect-error -- and so are the internals
export type Internal = tenon.Kernel;
