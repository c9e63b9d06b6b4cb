import { describe, expect, test } from 'vitest';
import type { InjectedFault, Invocation, Read } from '../history';
import type { Stored, StoredAccount } from '../round/snapshot';
import { check } from '.';

const invocation = (fields: Partial<Invocation>): Invocation => ({
  program: 2,
  index: 0,
  process: 1,
  tenant: 'acme',
  step: { kind: 'call', tag: 't2', operation: 'append', variant: 'record', args: {} },
  invokedAt: 20,
  completedAt: 30,
  outcome: 'ok',
  retries: 0,
  writes: [],
  reads: [],
  ...fields,
});

const reading = (read: Partial<Read>, fields: Partial<Invocation> = {}) =>
  invocation({ reads: [{ owners: ['acme'], uncommitted: [], ...read }], ...fields });

const failing = (code: string, fields: Partial<Invocation> = {}) =>
  invocation({ outcome: 'fail', error: { code, message: '' }, ...fields });

const accounts = (...changes: Partial<StoredAccount>[]): StoredAccount[] =>
  [1, 2, 3, 4].map((number) => ({ number, balance: 100, booked: 0, motto: 'acme', ...changes[number - 1] }));

interface Variation extends Partial<Stored> {
  invocations?: Invocation[];
  faults?: string[];
  incidents?: string[];
}

/** The checkers that object to a sound round, in which t1 was appended to note 1, once it is varied like this. */
function objections({ invocations = [], faults = [], incidents = [], ...stored }: Variation): string[] {
  const first = invocation({ program: 1, invokedAt: 0, completedAt: 10, writes: ['note 1: t1'] });
  const injected = faults.map((name) => ({ name }) as InjectedFault);
  const anomalies = check({
    history: { invocations: [first, ...invocations], faults: injected, incidents },
    snapshot: new Map([['acme', { facts: ['note 1: t1'], accounts: accounts(), owners: ['acme'], ...stored }]]),
  });
  return [...new Set(anomalies.map(({ checker }) => checker))];
}

const unknown = invocation({ outcome: 'info', completedAt: undefined, writes: ['labels: a', 'labels: b'] });
const emptyNote = { subject: 'note 1', facts: [] };

describe('a checker objects to', () => {
  test.each<[string, string, Variation]>([
    ['a lost write', 'acknowledgedWrites', { facts: [] }],
    ['a write that was made twice', 'acknowledgedWrites', { facts: ['note 1: t1', 'note 1: t1'] }],
    ['a write that nobody asked for', 'refusedWrites', { facts: ['note 1: t1', 'note 1: t9'] }],
    [
      'a refused write that was stored',
      'refusedWrites',
      { invocations: [failing('DEADLOCK', { writes: ['labels: a'] })], facts: ['note 1: t1', 'labels: a'] },
    ],
    ['half of an unknown write', 'unknownWrites', { invocations: [unknown], facts: ['note 1: t1', 'labels: a'] }],
    [
      'an unknown write that was made twice',
      'unknownWrites',
      { invocations: [unknown], facts: ['note 1: t1', ...unknown.writes, ...unknown.writes] },
    ],
    ['money that vanished', 'money', { accounts: accounts({ balance: 90, booked: -10 }) }],
    ['money that moved with no entry', 'money', { accounts: accounts({ balance: 90 }, { balance: 110 }) }],
    ['a read of half a transfer', 'money', { invocations: [reading({ total: 390 })] }],
    ["a read of another tenant's row", 'isolation', { invocations: [reading({ owners: ['acme', 'bolt'] })] }],
    ["a row among another tenant's", 'isolation', { owners: ['acme', 'bolt'] }],
    ['a read that is older than a commit', 'staleReads', { invocations: [reading(emptyNote, { process: 2 })] }],
    [
      "a cached read that is older than its own process's commit",
      'staleReads',
      { invocations: [reading({ ...emptyNote, cached: true })] },
    ],
    [
      "a read that lacks its own transaction's write",
      'staleReads',
      { invocations: [reading({ subject: 'note 2', facts: [], uncommitted: ['note 2: t2'] })] },
    ],
    ['a read of a write that was rolled back', 'dirtyReads', { invocations: [reading({ facts: ['note 2: t9'] })] }],
    ['a value that a migration lost', 'migratedData', { accounts: accounts({ motto: null }) }],
    ['a TypeError', 'unexpectedErrors', { invocations: [failing('TypeError')] }],
    [
      'a TypeError of a removed tenant',
      'unexpectedErrors',
      { invocations: [failing('TypeError', { tenant: 'bolt' })] },
    ],
    ['a lost connection that nobody cut', 'unexpectedErrors', { invocations: [failing('CONNECTION_FAILED')] }],
    ['a hang', 'unexpectedErrors', { incidents: ['Process 1 hung.'] }],
    ['a round in which almost all failed', 'progress', { invocations: Array(50).fill(failing('DEADLOCK')) }],
  ])('%s', (_, checker, variation) => {
    expect(objections(variation)).toEqual([checker]);
  });
});

describe('no checker objects to', () => {
  test.each<[string, Variation]>([
    ['a sound round', {}],
    ['an unknown write that is absent', { invocations: [unknown] }],
    ['an unknown write that is whole', { invocations: [unknown], facts: ['note 1: t1', ...unknown.writes] }],
    ['a read that began before the commit was acknowledged', { invocations: [reading(emptyNote, { invokedAt: 5 })] }],
    [
      'an old cached read in another process',
      { invocations: [reading({ ...emptyNote, cached: true }, { process: 2 })] },
    ],
    [
      'a read of its own write that was then rolled back',
      { invocations: [reading({ facts: ['note 2: t2'], uncommitted: ['note 2: t2'] }, { outcome: 'fail' })] },
    ],
    ['a connection that was cut', { invocations: [failing('CONNECTION_FAILED')], faults: ['cut-all'] }],
    ['a removed tenant that is refused', { invocations: [failing('UNKNOWN_TENANT', { tenant: 'bolt' })] }],
  ])('%s', (_, variation) => {
    expect(objections(variation)).toEqual([]);
  });
});
