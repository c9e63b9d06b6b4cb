/**
 * Something that a write makes true for good, as `subject: detail`. The detail starts with the tag of the call that
 * wrote it. Writes announce facts, reads and the final snapshot report them, and the checkers compare the three.
 */
export type Fact = `${string}: ${string}`;

export const subjectOf = (fact: Fact): string => fact.slice(0, fact.indexOf(':'));

export const noteSubject = (note: number): string => `note ${note}`;
export const ledgerSubject = (account: number): string => `ledger ${account}`;

/** A note's log is a list of tags, each after a space. */
export const noteFacts = (note: number, log: string): Fact[] =>
  log
    .split(' ')
    .slice(1)
    .map((tag): Fact => `${noteSubject(note)}: ${tag}`);

export const entryFact = (account: number, { tag, amount }: { tag: string; amount: number }): Fact =>
  `${ledgerSubject(account)}: ${tag} books ${amount}`;

export const invoiceFact = (tag: string): Fact => `invoices: ${tag}`;
export const lineFact = (line: string, invoice?: string): Fact => `lines: ${line} of ${invoice}`;
export const labelFact = (name: string): Fact => `labels: ${name}`;
export const linkFact = (label?: string, invoice?: string): Fact => `links: ${label} on ${invoice}`;
export const voidFact = (tag: string | null, invoice: string): Fact => `voids: ${tag} deletes ${invoice}`;
