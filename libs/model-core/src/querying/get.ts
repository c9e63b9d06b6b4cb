import type { Mapping } from '@tenon/model-mapping';
import { notFound, readKey } from '../conditions/keys';
import { wholeShape } from '../conditions/shape';
import { op } from '../conditions/operators/op';
import { NO_OPTIONS, type ReadOptions } from '../inputs/read-options';
import { Hydrator } from '../loading/hydrator';
import { keyLoaderOf } from '../loading/key-loader';
import type { UnitOfWork } from '../records/unit-of-work';
import type { ModelSession } from '../session/model-session';
import { Selection } from './select';

export async function getRecord(
  session: ModelSession,
  mapping: Mapping,
  key: unknown,
  options: ReadOptions,
): Promise<object> {
  const values = readKey(mapping, key, session.tenant);
  const mayLag = session.mayUseReplica(options);
  let record = await findByKey(session, mapping, values, options);
  // A replica may not yet have a row that the scope has already seen.
  if (!record && mayLag && isLoaded(session.unit, mapping, values))
    record = await findByKey(session, mapping, values, { ...options, primary: true });
  if (!record) throw notFound(mapping);
  return record;
}

function isLoaded(unit: UnitOfWork, mapping: Mapping, values: readonly unknown[]): boolean {
  const row: unknown[] = [];
  for (const [at, field] of mapping.key.entries()) row[field.index] = field.toStored(field.encode(values[at]));
  return unit.records.of(mapping.definition).has(mapping.identify(row));
}

async function findByKey(
  session: ModelSession,
  mapping: Mapping,
  values: readonly unknown[],
  options: ReadOptions,
): Promise<object | undefined> {
  const parameters = mapping.key.map((field, at) => field.encode(values[at]));
  // A time may be stored in another form than the one it is asked for in, which only a filter allows for.
  if (options !== NO_OPTIONS || mapping.key.some(({ type }) => type.hasDate)) {
    const where = Object.fromEntries(mapping.key.map(({ name }, at) => [name, op.eq(values[at])]));
    return (await new Selection(session, mapping, { ...options, where }).find())[0];
  }

  const hydrator = new Hydrator(session, options);
  const possible = mapping.key.every((field, at) => field.canHold(parameters[at]!));
  const row = possible ? await keyLoaderOf(session.services).load(session, mapping, parameters) : undefined;
  if (!row) return undefined;
  const [record] = hydrator.hydrate(wholeShape(mapping), [row]);
  const hooks = hydrator.finish();
  if (hooks) await hooks;
  return record;
}
