import type { Engine } from '../contenders/contender';
import { type Listing, PEERS, ROSTER } from '../contenders/roster';
import type { Bench } from './bench';
import { buildSqlite3, hasSqlite3, installPeers } from './install-peers';

/** The chosen contenders that run on an engine, installed and ready. `among` narrows them by name. */
export function lineUp({ options }: Bench, engine: Engine, among?: readonly string[]): Listing[] {
  const chosen = ROSTER.filter(
    ({ name, engines }) =>
      engines.includes(engine) && options.contenders.includes(name) && (among?.includes(name) ?? true),
  );
  if (chosen.some((listing) => PEERS.includes(listing))) installPeers();
  if (engine === 'sqlite' && chosen.some(({ name }) => name === 'sequelize')) {
    if (!options.smoke) buildSqlite3();
    else if (!hasSqlite3()) {
      console.error('Sequelize is left out on SQLite: a smoke run does not compile its driver.');
      return chosen.filter(({ name }) => name !== 'sequelize');
    }
  }
  return chosen;
}
