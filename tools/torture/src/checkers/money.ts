import { ACCOUNTS, OPENING_BALANCE } from '../workload/schema';
import { about, byTenant, type Evidence, type Finding } from './checker';

const TOTAL = ACCOUNTS * OPENING_BALANCE;

/** A tenant's balances always add up to what they began with, and each agrees with its ledger. */
export function* money(evidence: Evidence): Generator<Finding> {
  for (const [tenant, { accounts }] of evidence.snapshot) {
    const total = accounts.reduce((sum, { balance }) => sum + balance, 0);
    if (total !== TOTAL) yield { tenant, message: `The accounts hold ${total} in all, not ${TOTAL}.` };
    for (const { number, balance, booked } of accounts) {
      const due = OPENING_BALANCE + booked;
      if (balance !== due) yield { tenant, message: `Account ${number} holds ${balance}, but its ledger says ${due}.` };
    }
  }

  for (const { invocations } of byTenant(evidence)) {
    for (const invocation of invocations) {
      for (const { total = TOTAL } of invocation.reads) {
        if (total !== TOTAL) yield about(invocation, `saw ${total} in all, not ${TOTAL}.`);
      }
    }
  }
}
