import { createHash } from 'node:crypto';
import { present, sortedByName } from '../schema/descriptions';
import { type Engine, type SchemaContents, type SchemaSnapshot, SNAPSHOT_FORMAT } from '../schema/schema-model';
import { CanonicalForm } from './canonical-form';

/** The record of which migrations have run says nothing about the schema that they made. */
const BOOKKEEPING_PREFIX = 'tenon_migrations';

export function snapshotOf(engine: Engine, contents: SchemaContents): SchemaSnapshot {
  const tables = sortedByName(contents.tables.filter(({ name }) => !name.startsWith(BOOKKEEPING_PREFIX)));
  const views = sortedByName(contents.views);
  const canonical = new CanonicalForm(engine);
  const hash = createHash('sha256').update(`${SNAPSHOT_FORMAT} ${engine}`);
  for (const table of tables) hash.update(`\ntable ${canonical.table(table)}`);
  for (const view of views) hash.update(`\nview ${canonical.view(view)}`);
  // Tenants with one fingerprint share their mappings, and these decide how a table may be written.
  const { triggerEffects = [] } = contents;
  for (const effects of triggerEffects) hash.update(`\ntriggers ${JSON.stringify(effects)}`);
  const fingerprint = hash.digest('hex').slice(0, 32);
  return { format: SNAPSHOT_FORMAT, engine, fingerprint, tables, views, ...present({ triggerEffects }) };
}
