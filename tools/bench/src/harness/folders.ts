import { resolve } from 'node:path';

export const CHECKOUT = resolve(__dirname, '../../../..');
export const BENCH = resolve(CHECKOUT, 'tools/bench');
export const PEERS_FOLDER = resolve(BENCH, 'peers');
