import { dialectOfDump, VARIANTS } from '@tenon/dialect';
import { invalidMigration } from '../migration-errors';

export interface ImportedDump {
  readonly engine: string;
  readonly sql: string;
  readonly notes: readonly string[];
}

/** A schema dump as a migration that fits any tenant. */
export function importDump(
  dump: string,
  given: { engine?: string | undefined; namespace?: string | undefined } = {},
): ImportedDump {
  const dialect = dialectOfDump(dump, given.engine);
  if (!dialect)
    throw invalidMigration(
      `Tenon cannot tell which engine the dump is from. Give --engine, one of ${VARIANTS.join(', ')}.`,
    );
  const { sql, notes } = dialect.migrations.cleanDump(dump, given.namespace);
  if (!/^(?:\/\*!\d+ )?CREATE\b/im.test(sql))
    throw invalidMigration('The dump creates nothing. Check that it is the schema, as plain SQL.');
  return { engine: dialect.engine, sql, notes };
}
