/** The policy that confines a shared table to the current tenant. */
export const POLICY = 'tenon_tenant';
