import {
  assignmentsOf,
  type BulkResult,
  checkWritable,
  deletionMark,
  type ModelSession,
  type Source,
  writeMatching,
} from '@tenon/model-core';
import { assignments } from '../resolving/assignments';
import { modelTable, Names } from '../resolving/names';
import type { Resolution } from '../resolving/resolution';
import { nodeOf } from '../resolving/terms';
import type { ModelDelete, ModelInsert, ModelUpdate, Target } from '../tree/tree';
import { insert } from './insert';

export function runWrite(
  session: ModelSession,
  resolution: Resolution,
  statement: ModelInsert | ModelUpdate | ModelDelete,
): Promise<BulkResult> {
  const { names, source } = targetOf(resolution, statement.target);
  if (statement.kind === 'insert') return insert(session, names, source.mapping, statement);
  const { deletedAt } = source.mapping;
  const set =
    statement.kind === 'update'
      ? assignments(names, source, statement)
      : deletedAt && assignmentsOf(source, new Map([[deletedAt, deletionMark(deletedAt, Date.now())]]));
  return writeMatching(session, source, source.where([statement.where && nodeOf(names, statement.where)]), set);
}

function targetOf(resolution: Resolution, target: Target): { names: Names; source: Source } {
  return resolution.within(target, () => {
    const source = resolution.target(resolution.mappingNamed(target.name));
    checkWritable(source.mapping);
    return { source, names: new Names(resolution, undefined, [modelTable(target.alias, source)]) };
  });
}
