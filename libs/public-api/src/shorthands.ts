import type { Starting } from '@tenon/query-builder';
import type { TenantLookup } from '@tenon/tenancy';

/** The fields that a query of model `T` can name, as in `QueryBuilder<QueryFrom<Invoice>>` or `Condition<QueryFrom<Invoice, 'i'>>`. */
export type QueryFrom<T, Alias extends string = never> = Starting<T, Alias>;

/** What a `TenantLookup` answers for a tenant that exists. */
export type TenantLookupResult = NonNullable<Awaited<ReturnType<TenantLookup['get']>>>;
