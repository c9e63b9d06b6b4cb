import { scratchDatabase, type ScratchDatabase } from '../scratch-database';
import type { EngineName } from '../servers';
import { NURSERY } from './rows';
import { nurserySchema } from './schema';

type Row = Record<string, string | number | null>;

const TABLES: [name: string, rows: Row[]][] = Object.entries(NURSERY);
const NAMES = new Set(TABLES.flatMap(([table, rows]) => [table, ...Object.keys(rows[0]!)]));

/**
 * Respells the nursery's names in `sql` for the engine. They are in snake_case on PostgreSQL and in PascalCase
 * elsewhere, so that tests also show one model fitting both spellings.
 */
export function nurserySql(sql: string, engine: EngineName): string {
  if (engine === 'postgres') return sql;
  return sql.replace(/'[^']*'|\w+/g, (token) =>
    NAMES.has(token) ? token.replace(/(?:^|_)(\w)/g, (_match, letter: string) => letter.toUpperCase()) : token,
  );
}

/** A scratch database that holds the rows of `NURSERY`. The caller drops it. */
export async function nurseryDatabase(engine: EngineName): Promise<ScratchDatabase> {
  const scratch = await scratchDatabase(engine);
  const inserts = TABLES.map(([table, rows]) => insert(table, rows, engine));
  try {
    await scratch.bare(nurserySql(['BEGIN', ...nurserySchema(engine), ...inserts, 'COMMIT'].join(';\n'), engine));
    return scratch;
  } catch (error) {
    await scratch.drop();
    throw error;
  }
}

function insert(table: string, rows: Row[], engine: EngineName): string {
  const tuples = rows.map((row) => Object.values(row).map((value) => literal(value, engine)));
  return `INSERT INTO ${table} (${Object.keys(rows[0]!).join()}) VALUES (${tuples.join('), (')})`;
}

function literal(value: Row[string], engine: EngineName): string {
  if (typeof value !== 'string') return String(value ?? 'NULL');
  const escaped = engine === 'mysql' ? value.replaceAll('\\', '\\\\') : value;
  return `'${escaped.replaceAll("'", "''")}'`;
}
