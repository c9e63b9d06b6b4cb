import type { Relation } from '@tenon/model-mapping';
import { membersOf, relationEdited } from '../records/changes';
import type { RecordState } from '../records/record-state';
import { keyWasSet, parentRelations, refersTo } from './parent-assignments';
import type { PlanBuilder, Removal } from './plan-builder';

/** Decides what becomes of children that were taken out of a relation: each moves to a new parent, or is an orphan. */
export class Orphans {
  #newParents: Map<Relation, Map<object, RecordState>> | undefined;

  constructor(private readonly builder: PlanBuilder) {}

  /** @param visitReached Visits the records that were reached since it was last called, which may add removals. */
  resolve(visitReached: () => void): void {
    const { removals } = this.builder;
    // A removed child leads to more of the graph, where another may turn out to have been given a new parent.
    const orphans: Removal[] = [];
    while (removals.length + orphans.length > 0) {
      if (removals.length > 0) {
        for (const removal of removals.splice(0)) if (!this.#findsNewParent(removal)) orphans.push(removal);
      } else {
        for (const removal of orphans.splice(0)) if (!this.#findsNewParent(removal)) this.#orphan(removal);
      }
      visitReached();
    }
  }

  /** Whether a child that was taken out of a relation has been given to another parent, by any means. */
  #findsNewParent({ child, relation }: Removal): boolean {
    const { key } = relation;
    this.builder.requireLock(child);
    const newParent = this.builder.assignments.of(child, key)
      ? undefined
      : this.#newParentsIn(relation).get(child.record);
    if (newParent) this.builder.giveChild(newParent, relation, child);
    const chosenByChild = parentRelations(child, key).some(({ property }) => {
      const held = property.read(child.record);
      return held && relationEdited(held, child.snapshots?.[property.index]);
    });
    const moves =
      this.builder.assignments.of(child, key)?.parent ||
      chosenByChild ||
      (keyWasSet(child, key) && !refersTo(child, key, null));
    if (moves) this.builder.reach(child);
    return Boolean(moves) || this.builder.assignments.hasParentForRow(child, key);
  }

  /**
   * Maps each record that was added to this relation to its new parent, including parents that this save does not
   * reach.
   */
  #newParentsIn(relation: Relation): Map<object, RecordState> {
    let newParents = (this.#newParents ??= new Map<Relation, Map<object, RecordState>>()).get(relation);
    if (newParents) return newParents;
    this.#newParents.set(relation, (newParents = new Map<object, RecordState>()));
    const { property, owner } = relation;
    for (const state of this.builder.request.session.unit.records.of(owner.definition).values()) {
      const [held, snapshot] = [property.read(state.record), state.snapshots?.[property.index]];
      if (!relationEdited(held, snapshot)) continue;
      const known = new Set(snapshot?.known);
      for (const member of membersOf(held)) if (!known.has(member)) newParents.set(member, state);
    }
    return newParents;
  }

  #orphan({ child, relation: { key, property } }: Removal): void {
    if (property.spec.options.orphanRemoval) return this.builder.planDelete(child, false);
    this.builder.assignments.add(child, { key, parent: null, via: property });
    this.builder.reach(child);
  }
}
