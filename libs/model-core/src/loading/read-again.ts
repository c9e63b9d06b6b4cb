import type { Mapping } from '@tenon/model-mapping';
import { matchKeysLoosely } from '../conditions/lists';
import { StatementContext } from '../conditions/source';
import type { RecordState } from '../records/record-state';
import { savedKey } from '../records/saved-key';
import type { ModelSession } from '../session/model-session';
import { selectWhole } from './key-loader';

/** What the primary now holds for each of these records, deleted or not; `undefined` where the row is gone. */
export async function readAgain(
  session: ModelSession,
  mapping: Mapping,
  states: readonly RecordState[],
  purpose: string,
): Promise<(unknown[] | undefined)[]> {
  const source = new StatementContext(session).root(mapping);
  const wanted = matchKeysLoosely(
    source,
    mapping.key,
    states.map((state) => savedKey(state, purpose)),
  );
  const { rows } = await session.send(mapping.dialect.compile(selectWhole(source, [wanted], true)), undefined, {
    primary: true,
  });
  for (const row of rows) mapping.code.toStored(row);
  // The server may spell a key otherwise than it was written, as when it pads a CHAR.
  if (states.length === 1) return [rows[0]];
  const byKey = new Map(rows.map((row) => [mapping.identify(row), row]));
  return states.map(({ row }) => byKey.get(mapping.identify(row)));
}
