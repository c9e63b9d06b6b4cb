import type { Assignment, Expression } from '@tenon/dialect';
import { matchKeysLoosely } from '../conditions/lists';
import type { Source } from '../conditions/source';
import type { ModelSession } from '../session/model-session';
import { ReferenceCheck, writtenRow } from '../writing/reference-check';
import { AffectedRecords } from './affected-records';
import type { BulkResult } from './bulk-result';
import { checkWritable } from './check-writable';
import { filteredKeys, isRepeatable } from './filtered-keys';
import { readAgainAfterWrite } from './read-again-after-write';
import { updateRelations } from './update-relations';

/** Runs an UPDATE, or a DELETE if there is no `set`, and then brings the scope's records up to date. */
export async function writeMatching(
  session: ModelSession,
  source: Source,
  where: Expression | undefined,
  set: readonly Assignment[] | undefined,
): Promise<BulkResult> {
  const { mapping, table } = source;
  checkWritable(mapping);
  const plan = mapping.dialect.compile(set ? { kind: 'update', table, set, where } : { kind: 'delete', table, where });
  const event = set ? 'update' : 'delete';
  const records = await AffectedRecords.of(session, mapping);
  const { facts } = records;
  const isContained = !records.mayReachOthers(event, set);
  const keys = filteredKeys(mapping, where);
  const named = isContained && keys ? records.named(keys) : undefined;

  const keepsKeys = !mapping.key.some((field) => set?.some(({ column }) => column === field.column.name));
  const references = new ReferenceCheck(session, mapping, facts, 'update', set ? [writtenRow(mapping, set)] : [], () =>
    keys && keepsKeys && !facts.triggers.update.setsKey ? matchKeysLoosely(source, [...mapping.key], keys) : undefined,
  );
  const isLast = (named?.length ?? records.count) === 0 && !references.isNeeded && !facts.triggers[event].skipsRows;
  const asksFirst = isContained && !named && records.areMany && where !== undefined && isRepeatable(where);

  return session.atomically(async (journal) => {
    // InnoDB writes the latest rows, which only a locking read sees.
    const lock = mapping.dialect.traits.onlyLockingReadsSeeLatest ? ({ mode: 'update' } as const) : undefined;
    const matching = asksFirst ? await records.matching(where, lock) : undefined;
    const { affectedRows } = await references.around(
      () => session.write(mapping, plan, undefined, isLast),
      (reply) => reply.affectedRows > 0,
    );
    if (affectedRows === 0 && !facts.triggers[event].skipsRows) return { affectedRows };
    // More rows than were foreseen mean that the key is not unique as the filter compares it, or that others wrote too.
    const foreseen = named ? affectedRows <= keys!.length && named : matching?.rows === affectedRows && matching.groups;
    const groups = foreseen || records.all();
    const reread = await readAgainAfterWrite(session, journal, groups);
    updateRelations(session.unit, journal, mapping, set !== undefined, isContained ? { set, reread } : undefined);
    return { affectedRows };
  });
}
