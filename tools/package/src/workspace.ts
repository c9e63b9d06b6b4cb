import { resolve } from 'node:path';

export const CHECKOUT = resolve(__dirname, '../../..');

/** The one project that Vite builds for browsers. The compiler builds the rest for Node. */
export const ADMIN_UI = 'apps/admin-ui';

export const FIXTURES = resolve(__dirname, '../fixtures');
