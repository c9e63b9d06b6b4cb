import { checkWritable } from '../../bulk/check-writable';
import { writeMatching } from '../../bulk/write-matching';
import { assignmentsOf } from '../../bulk/write-where';
import type { Source } from '../../querying/source';
import type { BulkResult } from '../../bulk/bulk-result';
import { deletionMark } from '../../writing/automatic-values';
import type { ModelDelete, ModelInsert, ModelUpdate, Target } from '../tree';
import { assignments } from './assignments';
import { insert } from './insert';
import { modelTable, Names } from './names';
import type { Resolution } from './resolution';
import { nodeOf } from './terms';

export function runWrite(
  resolution: Resolution,
  statement: ModelInsert | ModelUpdate | ModelDelete,
): Promise<BulkResult> {
  const { names, source } = targetOf(resolution, statement.target);
  if (statement.kind === 'insert') return insert(names, source.mapping, statement);
  const { deletedAt } = source.mapping;
  const set =
    statement.kind === 'update'
      ? assignments(names, source, statement)
      : deletedAt && assignmentsOf(source, new Map([[deletedAt, deletionMark(deletedAt, Date.now())]]));
  return writeMatching(
    resolution.session,
    source,
    source.where([statement.where && nodeOf(names, statement.where)]),
    set,
  );
}

function targetOf(resolution: Resolution, target: Target): { names: Names; source: Source } {
  return resolution.within(target, () => {
    const source = resolution.target(resolution.mappingNamed(target.name));
    checkWritable(source.mapping);
    return { source, names: new Names(resolution, undefined, [modelTable(target.alias, source)]) };
  });
}
