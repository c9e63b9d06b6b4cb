import type { RelationProperty } from '../definition/relation-property';
import type { Field } from '../mapping/field';
import { changedFields, hasEdits, membersOf, refill, relationEdited } from '../records/changes';
import { Journal } from '../records/journal';
import type { RecordState } from '../records/record-state';

/** How a record differs from what was last saved. A relation's member counts 1 if it was added, and -1 if removed. */
interface Edits {
  readonly fields: ReadonlyMap<Field, unknown>;
  readonly relations: ReadonlyMap<RelationProperty, ReadonlyMap<object, number>>;
}

const NO_EDITS: Edits = { fields: new Map(), relations: new Map() };

/**
 * Finds out what hooks change. Records are plain objects that tell no one when they are edited, so it compares their
 * edits before and after. What it finds goes in the journal: a save that is repeated runs the hooks again.
 */
export class HookWatch {
  /** The records that the hooks have changed. */
  readonly touched = new Set<RecordState>();
  readonly #ignored = new Set<RecordState>();
  readonly #before = new Map<RecordState, Edits>();

  constructor(
    states: Iterable<RecordState>,
    private readonly journal: Journal,
  ) {
    this.start(states);
  }

  /** Takes the edits that these records have now for not the hooks'. */
  start(states: Iterable<RecordState>): void {
    for (const state of states) {
      if (hasEdits(state)) this.#before.set(state, editsOf(state));
      else this.#before.delete(state);
    }
  }

  /** These are another save's to write, and so are the changes that they undergo. */
  ignore(states: Iterable<RecordState>): void {
    for (const state of states) this.#ignored.add(state);
  }

  /** @param undoable A rollback takes back what is found. */
  compare(states: Iterable<RecordState>, undoable = true): void {
    const journal = undoable ? this.journal : new Journal([]);
    for (const state of states) {
      const before = this.#before.get(state) ?? NO_EDITS;
      if (this.#ignored.has(state) || (before === NO_EDITS && !hasEdits(state))) continue;
      const after = editsOf(state);
      for (const field of new Set([...before.fields.keys(), ...after.fields.keys()])) {
        if (Object.is(before.fields.get(field), after.fields.get(field))) continue;
        this.touched.add(state);
        journal.noteField(
          state.record,
          field,
          before.fields.has(field) ? before.fields.get(field) : field.valueOf(state.row[field.index]),
        );
      }
      for (const property of new Set([...before.relations.keys(), ...after.relations.keys()]))
        this.#compareRelation(journal, state, property, before, after);
      this.#before.set(state, after);
    }
  }

  #compareRelation(
    journal: Journal,
    state: RecordState,
    property: RelationProperty,
    before: Edits,
    after: Edits,
  ): void {
    const [was, is] = [before.relations.get(property), after.relations.get(property)];
    const change = (member: object): number => (is?.get(member) ?? 0) - (was?.get(member) ?? 0);
    const moved = [...new Set([...(was?.keys() ?? []), ...(is?.keys() ?? [])])].filter(
      (member) => change(member) !== 0,
    );
    if (moved.length === 0 && (was || property.many)) return;
    this.touched.add(state);
    const { record } = state;
    const wasLoaded = was !== undefined || state.links?.[property.index] !== undefined;
    journal.onUndo(() => {
      const held = property.read(record);
      const members = [
        ...new Set([
          ...membersOf(held).filter((member) => change(member) <= 0),
          ...moved.filter((member) => change(member) < 0),
        ]),
      ];
      if (Array.isArray(held)) refill(held as object[], members);
      else if (!property.many) property.write(record, members[0] ?? (wasLoaded ? null : undefined));
    });
  }
}

function editsOf(state: RecordState): Edits {
  const { record, mapping, links } = state;
  const relations = new Map<RelationProperty, Map<object, number>>();
  for (const property of mapping!.definition.relations) {
    const [held, link] = [property.read(record), links?.[property.index]];
    if (!relationEdited(held, link)) continue;
    const counts = new Map(membersOf(held).map((member) => [member, 1]));
    for (const member of link?.known ?? []) if (!counts.delete(member)) counts.set(member, -1);
    relations.set(property, counts);
  }
  return { fields: new Map(changedFields(state).map((field) => [field, field.read(record)])), relations };
}
