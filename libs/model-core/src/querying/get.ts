import { Hydrator } from '../loading/hydrator';
import type { Mapping } from '../mapping/mapping';
import { canHold } from '../mapping/ranges';
import type { Session } from '../session';
import { NO_OPTIONS, type ReadOptions } from './find-options';
import { notFound, readKey } from './keys';
import { op } from './op';
import { Selection } from './select';
import { wholeShape } from './shape';

export async function getRecord(
  session: Session,
  mapping: Mapping,
  key: unknown,
  options: ReadOptions,
): Promise<object> {
  const values = readKey(mapping, key, session.tenant);
  const parameters = mapping.key.map((field, at) => field.encode(values[at]));
  // A time may be stored in another form than the one it is asked for in, which only a filter allows for.
  if (
    options !== NO_OPTIONS ||
    mapping.key.some(({ column }) => column.type === 'timestamp' || column.type === 'date')
  ) {
    const where = Object.fromEntries(mapping.key.map(({ name }, at) => [name, op.eq(values[at])]));
    const [record] = await new Selection(session, mapping, { ...options, where }).find();
    if (!record) throw notFound(mapping);
    return record;
  }

  const hydrator = new Hydrator(session, options);
  const possible = mapping.key.every((field, at) => canHold(mapping, field, parameters[at]!));
  const row = possible ? await session.models.keyLoader.load(session, mapping, parameters) : undefined;
  if (!row) throw notFound(mapping);
  const [record] = hydrator.hydrate(wholeShape(mapping), [row]);
  const hooks = hydrator.finish();
  if (hooks) await hooks;
  return record!;
}
