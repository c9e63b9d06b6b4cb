import type { DdlPlan } from '@tenon/dialect';
import { TenonError } from '@tenon/errors';
import type { SchemaPlace } from './schema-place';

/** Plans and runs a change; where the engine can roll DDL back, both in one transaction. */
export async function applyPlan(place: SchemaPlace, makePlan: () => Promise<DdlPlan | undefined>): Promise<void> {
  const apply = async (): Promise<void> => {
    const plan = await makePlan();
    if (plan) await run(place, plan);
  };
  await (place.dialect.capabilities.transactionalDdl ? place.host.transaction(apply) : apply());
}

/** Runs `work` with foreign keys off, where that spares the engine from rewriting the tables that refer to one. */
export async function withForeignKeysOff(place: SchemaPlace, work: () => Promise<void>): Promise<void> {
  const { host, dialect } = place;
  const { foreignKeySwitch } = dialect.ddl;
  if (!foreignKeySwitch || host.inTransaction()) return work();
  await host.onOneConnection(async () => {
    if ((await place.context()).stored?.foreignKeys === 'off') return work();
    await host.execute(foreignKeySwitch.off);
    try {
      await work();
    } finally {
      await host.execute(foreignKeySwitch.on);
    }
  });
}

async function run(
  { host, dialect, namespace }: SchemaPlace,
  { statements, countOrphans, cleanUp }: DdlPlan,
): Promise<void> {
  const orphans = async (): Promise<number> => (countOrphans ? Number((await host.read(countOrphans))[0]!.orphans) : 0);
  const elsewhere = namespace !== undefined && namespace !== host.namespace();
  const before = await orphans();
  try {
    for (const statement of elsewhere ? dialect.ddl.within(namespace, statements) : statements)
      await host.execute(statement);
    const added = (await orphans()) - before;
    if (added > 0) {
      const message = `The change would leave ${added} of the rows with a foreign key that points to no row. Mend or delete them first.`;
      throw new TenonError('FOREIGN_KEY_VIOLATION', message);
    }
  } catch (error) {
    // The transaction may be over, and with it whatever there was to clean up.
    if (cleanUp) await host.execute(cleanUp).catch(() => undefined);
    throw error;
  }
  if (cleanUp) await host.execute(cleanUp);
}
