import { type Engine, ENGINES } from './contender';

export interface Listing {
  readonly name: string;
  readonly label: string;
  /** From tools/bench, without the extension. */
  readonly file: string;
  readonly engines: readonly Engine[];
}

export const TENON: Listing = { name: 'tenon', label: 'Tenon', file: 'src/contenders/tenon', engines: ENGINES };

const driver = (label: string, engine: Engine): Listing => ({
  name: 'driver',
  label,
  file: `src/contenders/${label}`,
  engines: [engine],
});

const peer = (name: string, label: string, engines: readonly Engine[]): Listing => ({
  name,
  label,
  file: `peers/src/${name}`,
  engines,
});

export const PEERS: readonly Listing[] = [
  peer('drizzle-prepared', 'Drizzle prepared', ['postgres']),
  peer('drizzle', 'Drizzle', ['postgres']),
  peer('kysely', 'Kysely', ['postgres']),
  peer('typeorm', 'TypeORM', ENGINES),
  peer('mikro-orm', 'MikroORM', ENGINES),
  peer('sequelize', 'Sequelize', ENGINES),
];

export const ROSTER: readonly Listing[] = [
  driver('pg', 'postgres'),
  driver('mysql2', 'mysql'),
  driver('better-sqlite3', 'sqlite'),
  TENON,
  ...PEERS,
];
