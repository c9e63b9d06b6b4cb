import { defineFault } from './fault';

/** Adds a column to the accounts, fills it from an old one, and drops that one, under the running programs. */
export const migrate = defineFault({
  name: 'migrate',
  target: 'fleet',
  // A statement can be planned for the old column and arrive after it is gone.
  excuses: ['UNKNOWN_COLUMN'],
  generate: () => ({}),
  inject: ({ fleet }) => fleet.migrate(),
});
