import { type DiffOptions, diffScript } from '@tenon/schema-diff';
import { databaseForTest, type EngineName } from '@tenon/testing';
import { onTestFinished } from 'vitest';
import { createOrm, kernelOf } from '../../orm';
import { diffTenants } from '../diff-tenants';

/** An empty database as one side of a diff. */
export async function sideOn(engine: EngineName) {
  const scratch = await databaseForTest(engine);
  const orm = await createOrm({ url: scratch.url });
  onTestFinished(() => orm.close());
  const kernel = kernelOf(orm);
  const fingerprint = async () => (await orm.db.schema.snapshot()).fingerprint;
  return { ...scratch, db: orm.db, host: kernel, tenant: (await kernel.tenants())[0]!, fingerprint };
}

export type Side = Awaited<ReturnType<typeof sideOn>>;

/** Runs the printed diff on `a` through the bare driver, as somebody who has copied it would. */
export async function applyDiff(a: Side, b: Side, options?: DiffOptions) {
  const diff = await diffTenants(a, b, options);
  const script = diffScript(diff);
  if (diff.statements.length === 0) return diff;
  await a.bare(`/* diff */ ${script}`).catch((cause: Error) => {
    throw new Error(`${cause.message}\n${script}`, { cause });
  });
  return diff;
}
