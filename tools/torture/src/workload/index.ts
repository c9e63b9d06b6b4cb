import { addLabels } from './add-labels';
import { append } from './append';
import { audit } from './audit';
import { createInvoice } from './create-invoice';
import type { Operation } from './operation';
import { readLedger } from './read-ledger';
import { readNote } from './read-note';
import { transfer } from './transfer';
import { trespass } from './trespass';
import { voidInvoice } from './void-invoice';

export const WORKLOAD: readonly Operation[] = [
  transfer,
  append,
  createInvoice,
  voidInvoice,
  addLabels,
  readNote,
  readLedger,
  audit,
  trespass,
];
