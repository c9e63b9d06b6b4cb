import { checkAssignedNames } from '../records/assign';
import { isReadOnly, membersOf } from '../records/changes';
import type { Journal } from '../records/journal';
import { checkStorable } from '../records/missing-columns';
import type { RecordState } from '../records/record-state';
import { collectRelation } from './collect-relations';
import { Orphans } from './orphans';
import { changesKey, parentRelations } from './parent-assignments';
import type { Plan } from './plan';
import { PlanBuilder } from './plan-builder';
import type { SaveRequest } from './save-request';

/** Walks the loaded graph once, breadth first, and compares each record and relation with what was last saved. */
export function collect(request: SaveRequest, journal: Journal): Plan {
  const builder = new PlanBuilder(request, journal);
  const { plan, queue } = builder;
  let visited = 0;
  const visitReached = (): void => {
    while (visited < queue.length) visit(builder, queue[visited++]!);
  };
  const walkFromRoots = (cascades: boolean): void => {
    builder.cascades = cascades;
    request.roots.forEach((wanted, record) => wanted === cascades && builder.reach(builder.stateOf(record)));
    visitReached();
  };

  for (const [record, force] of request.toDelete) builder.planDelete(builder.stateOf(record), force);
  walkFromRoots(true);
  if (builder.removals.length > 0) new Orphans(builder).resolve(visitReached);
  walkFromRoots(false);
  applyAssignments(builder);
  for (const state of plan.deletes.keys()) plan.writes.delete(state);
  return plan;
}

function visit(builder: PlanBuilder, state: RecordState): void {
  const { record, status } = state;
  if (!builder.mayWrite(state) || status === 'deleted' || state.readOnly) return;
  const mapping = state.mapping!;
  if (status === 'new') checkAssignedNames(state);
  if (state.missing && !isReadOnly(state)) checkStorable(state);
  if (status === 'new' || (!isReadOnly(state) && mapping.code.differs(record, state.row))) builder.write(state);
  for (const property of mapping.definition.relations) {
    const held = property.read(record);
    if (held !== undefined) collectRelation(builder, state, mapping.relation(property), held);
  }
}

function applyAssignments(builder: PlanBuilder): void {
  for (const [child, parents] of builder.assignments.byChild) {
    if (builder.plan.deletes.has(child)) continue;
    if (builder.plan.writes.has(child) || parents.some((assignment) => changesKey(child, assignment)))
      builder.write(child).parents = parents;
    for (const { key, via } of parents) {
      for (const relation of parentRelations(child, key))
        if (relation.property !== via)
          builder.noteEdited(child, relation, membersOf(relation.property.read(child.record)));
    }
  }
}
