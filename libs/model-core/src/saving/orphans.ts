import type { Relation } from '@tenon/model-mapping';
import { membersOf, relationEdited } from '../records/changes';
import type { RecordState } from '../records/record-state';
import { keyWasSet, parentRelations, refersTo } from './parentages';
import type { PlanBuilder, Removal } from './plan-builder';

/** Decides what becomes of children that were taken out of a relation: each moves to a new parent, or is an orphan. */
export class Orphans {
  #adopters: Map<Relation, Map<object, RecordState>> | undefined;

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
    this.builder.need(child);
    const adopter = this.builder.parentages.of(child, key) ? undefined : this.#adoptersIn(relation).get(child.record);
    if (adopter) this.builder.giveChild(adopter, relation, child);
    const chosenByChild = parentRelations(child, key).some(({ property }) => {
      const held = property.read(child.record);
      return held && relationEdited(held, child.links?.[property.index]);
    });
    const moves =
      this.builder.parentages.of(child, key)?.parent ||
      chosenByChild ||
      (keyWasSet(child, key) && !refersTo(child, key, null));
    if (moves) this.builder.reach(child);
    return Boolean(moves) || this.builder.parentages.adoptsRow(child, key);
  }

  /** The records that other parents in the scope have been given, though this save does not reach those parents. */
  #adoptersIn(relation: Relation): Map<object, RecordState> {
    let adopters = (this.#adopters ??= new Map<Relation, Map<object, RecordState>>()).get(relation);
    if (adopters) return adopters;
    this.#adopters.set(relation, (adopters = new Map<object, RecordState>()));
    const { property, owner } = relation;
    for (const state of this.builder.errand.session.unit.records.of(owner.definition).values()) {
      const [held, link] = [property.read(state.record), state.links?.[property.index]];
      if (!relationEdited(held, link)) continue;
      const known = new Set(link?.known);
      for (const member of membersOf(held)) if (!known.has(member)) adopters.set(member, state);
    }
    return adopters;
  }

  #orphan({ child, relation: { key, property } }: Removal): void {
    if (property.spec.options.orphanRemoval) return this.builder.planDelete(child, false);
    this.builder.parentages.add(child, { key, parent: null, via: property });
    this.builder.reach(child);
  }
}
