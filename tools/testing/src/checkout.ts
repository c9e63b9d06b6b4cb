import { resolve } from 'node:path';

/** The repository's root folder. */
export const CHECKOUT = resolve(__dirname, '../../..');
