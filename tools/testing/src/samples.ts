import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { CHECKOUT } from './checkout';
import { scratchDatabase, type ScratchDatabase } from './scratch-database';
import type { EngineName } from './servers';

export type SampleName = 'chinook' | 'sakila';

export const SAMPLES_FOLDER = resolve(CHECKOUT, process.env.TENON_TEST_SAMPLES || '../shared/data');

/** The samples are other people's work and are not part of the repository, so tests that need them may have to skip. */
export const hasSamples = ['chinook', 'sakila'].every((sample) => existsSync(join(SAMPLES_FOLDER, sample)));

/** A scratch database that holds the sample. The caller drops it. */
export async function sampleDatabase(sample: SampleName, engine: EngineName): Promise<ScratchDatabase> {
  const scratch = await scratchDatabase(engine);
  try {
    await loadSample(sample, scratch);
    return scratch;
  } catch (error) {
    await scratch.drop();
    throw error;
  }
}

/** Fills an empty database with the sample. Sakila on SQLite has no rows. */
export async function loadSample(sample: SampleName, into: Pick<ScratchDatabase, 'engine' | 'bare'>): Promise<void> {
  for (const file of filesOf(sample, into.engine)) {
    const script = await readFile(join(SAMPLES_FOLDER, sample, file), 'utf8');
    await into.bare(FOR_DRIVER[into.engine](withoutOwnDatabase(script), sample));
  }
}

function filesOf(sample: SampleName, engine: EngineName): string[] {
  if (sample === 'chinook') return [`${engine}.sql`];
  return engine === 'sqlite' ? ['sqlite-schema.sql'] : [`${engine}-schema.sql`, `${engine}-data.sql`];
}

function withoutOwnDatabase(script: string): string {
  return script
    .replace(/^\uFEFF/, '')
    .replace(/^((DROP|CREATE) (DATABASE|SCHEMA)|USE|\\c) .*/gm, '')
    .replace(/\b(FROM|JOIN) sakila\./g, '$1 ');
}

/** The scripts are written for each engine's command-line client, which understands more than its server does. */
const FOR_DRIVER: Record<EngineName, (script: string, sample: SampleName) => string> = {
  postgres: (script) => copyAsInsert(script.replace(/^(ALTER .* OWNER|GRANT .*) TO postgres;$/gm, '')),
  mysql: (script, sample) => (sample === 'chinook' ? withLiteralBackslashes(script) : withoutDelimiters(script)),
  sqlite: (script) => `BEGIN; ${script}; COMMIT;`,
};

function copyAsInsert(script: string): string {
  const literal = (field: string): string => (field === '\\N' ? 'NULL' : `'${field.replaceAll("'", "''")}'`);
  const tuple = (line: string): string => `(${line.split('\t').map(literal).join(',')})`;
  return script.replace(/^COPY (.+) FROM stdin;\n([^]*?)^\\\.$/gm, (_block, target: string, rows: string) => {
    return `INSERT INTO ${target} VALUES ${rows.split('\n').filter(Boolean).map(tuple).join(',')};`;
  });
}

/** Chinook's track names hold backslashes that are not escapes. */
function withLiteralBackslashes(script: string): string {
  return script.replaceAll('\\', '\\\\');
}

function withoutDelimiters(script: string): string {
  return script.replace(/^DELIMITER (\S+)$([^]*?)^DELIMITER ;$/gm, (_block, delimiter: string, routines: string) => {
    return routines.replaceAll(delimiter, ';');
  });
}
