import type { Definition } from '@tenon/model-mapping';
import type { ReadOptions } from '../inputs/read-options';
import { Hydrator } from '../loading/hydrator';
import type { ModelSession } from '../session/model-session';
import { Keyset, type Position } from './keyset';
import { Selection } from './select';

const SLICE = 500;

export async function* streamRecords(
  session: ModelSession,
  definition: Definition,
  options: ReadOptions,
): AsyncGenerator<object, void> {
  // The first batch is read here, so that it is read again if the schema has changed.
  const { selection, batches, first } = await session.use(definition, async (mapping) => {
    const selection = new Selection(session, mapping, options);
    const batches = selection.shape.includes.length > 0 ? inSlices(selection) : fromCursor(selection);
    return { selection, batches, first: await batches.next() };
  });
  try {
    for (let batch = first; !batch.done; batch = await batches.next()) {
      yield* await selection.records(batch.value, new Hydrator(session, options, false, selection.view));
    }
  } finally {
    await batches.return();
  }
}

async function* fromCursor(selection: Selection): AsyncGenerator<unknown[][], void> {
  const { session, mapping, sendOptions } = selection;
  const statement = session.statement(mapping.dialect.compile(selection.statement()), undefined, sendOptions);
  for await (const { rows } of session.services.transactions.stream(session.scope, statement)) yield rows;
}

/** An open cursor would hold the connection that the includes may need. */
async function* inSlices(selection: Selection): AsyncGenerator<unknown[][], void> {
  const keyset = new Keyset(selection, 'a stream with include');
  let position: Position | undefined;
  for (let left = selection.limit ?? Infinity; left > 0; left -= SLICE) {
    const { rows, next } = await keyset.read(position, Math.min(left, SLICE));
    yield rows;
    if (!(position = next)) return;
  }
}
