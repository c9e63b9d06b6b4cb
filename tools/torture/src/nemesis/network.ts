import type { Cut } from '../cluster/proxy';
import { defineFault, type Fault } from './fault';

const PATIENCE = 1000;
const COMMIT = /COMMIT(?!TED)/;
/** A prepared statement is sent without its text, so a write is known by the tag among its values. */
const TAGGED_WRITE = /t\d+/;

const cutOne = (name: string, cut: Cut): Fault =>
  defineFault({
    name,
    target: 'network',
    excuses: ['CONNECTION_FAILED'],
    generate: () => ({}),
    inject: ({ engine }) => engine.network!.proxy.cut(cut, PATIENCE),
  });

export const cutBeforeCommit = cutOne('cut-before-commit', { at: COMMIT, when: 'before' });
export const cutAfterCommit = cutOne('cut-after-commit', { at: COMMIT, when: 'after' });
export const cutAfterWrite = cutOne('cut-after-write', { at: TAGGED_WRITE, when: 'after' });

/** Cuts the idle connections too, which Tenon finds dead only when it next uses them. */
export const cutAll = defineFault({
  name: 'cut-all',
  target: 'network',
  excuses: ['CONNECTION_FAILED'],
  generate: () => ({}),
  inject: async ({ engine }) => engine.network!.proxy.cutAll(),
});
